/* Reading and writing streams, against zlib and against damage at every byte. */
#include "unit.h"

#include <unistd.h>
#include <zlib.h>

#include "base/bytes.h"
#include "base/checksum.h"
#include "base/file.h"
#include "base/message.h"
#include "base/number.h"
#include "stream/huffman.h"
#include "stream/sink.h"
#include "stream/source.h"

static const char sample[] = "tms 1\nmeta unit Mbit/s\nmeta relation upper\nmeta domination static\n"
                             "node A x=1\nnode B\nlink L A B capacity=5\nmodule L 10 2\npair A B\npair B A\n"
                             "matrix one 1 1.5 0\nmatrix two 2 1e-9 12345.678\nresult cost 2\n"
                             "install L 10 1\nroute * A B 1 L\nx-mine 7\nend\n";

static Buffer written(const Stream *stream, bool compress)
{
    Error error;
    FILE *file = scratch_open(&error);
    assert_non_null(file);
    assert_true(stream_write_to(stream, fileno(file), "scratch", compress, &error));
    Buffer bytes = {0};
    size_t length = (size_t)lseek(fileno(file), 0, SEEK_END);
    assert_true(pread(fileno(file), buffer_reserve(&bytes, length), length, 0) == (ssize_t)length);
    bytes.length = length;
    fclose(file);
    return bytes;
}

static Buffer written_sample(bool compress)
{
    Stream stream = {0};
    Error error;
    assert_true(stream_from_text(&stream, sample, &error));
    Buffer bytes = written(&stream, compress);
    stream_free(&stream);
    return bytes;
}

/* The stream as plain text again, or nothing where it is refused. */
static Buffer read_back(const char *bytes, size_t length)
{
    Stream stream = {0};
    Error error = {0};
    Source *source = source_from_bytes("bytes", bytes, length);
    Buffer text = stream_read_source(&stream, source, &error) ? written(&stream, false) : (Buffer){0};
    assert_true(text.bytes || (error.status == STATUS_BAD && strncmp(error.message, "bytes:", 6) == 0));
    source_close(source);
    stream_free(&stream);
    return text;
}

static void assert_same_bytes(Buffer a, Buffer b)
{
    assert_true(a.bytes && b.bytes && a.length == b.length && memcmp(a.bytes, b.bytes, a.length) == 0);
}

static void a_cut_at_any_byte_is_refused(void **state)
{
    (void)state;
    Buffer forms[] = {written_sample(false), written_sample(true)};
    for (int i = 0; i < 4; i++) {
        Buffer both = {0};
        buffer_add(&both, forms[i / 2].bytes, forms[i / 2].length);
        buffer_add(&both, forms[i % 2].bytes, forms[i % 2].length);
        for (size_t length = 0; length <= both.length; length++) {
            Buffer text = read_back(both.bytes, length);
            assert_true((text.bytes != NULL) == (length == forms[i / 2].length || length == both.length));
            free(text.bytes);
        }
        free(both.bytes);
    }
    free(forms[0].bytes);
    free(forms[1].bytes);
}

static void a_flipped_bit_in_gzip_is_refused_or_harmless(void **state)
{
    (void)state;
    Buffer plain = written_sample(false), packed = written_sample(true);
    for (size_t bit = 0; bit < 8 * packed.length; bit++) {
        unsigned char *byte = (unsigned char *)packed.bytes + bit / 8, mask = (unsigned char)(1 << bit % 8);
        *byte ^= mask;
        Buffer text = read_back(packed.bytes, packed.length);
        if (text.bytes)
            assert_same_bytes(text, plain);
        free(text.bytes);
        *byte ^= mask;
    }
    free(plain.bytes);
    free(packed.bytes);
}

#define HEAD "tms 1\nnode A\nnode B\npair A B\npair B A\n"
#define NEXT "\nend\n" HEAD

static void bad_records_and_conflicting_headers_are_refused_by_name(void **state)
{
    (void)state;
    static const struct {
        const char *records, *cause;
    } cases[] = {
        {"matrix t - nan 1", "'nan' of pair A>B is not a number"},
        {"matrix t - 1,5 1", "'1,5' of pair A>B is not a number"},
        {"matrix t - 1.5x 1", "'1.5x' of pair A>B is not a number"},
        {"matrix t - 1 ", "is empty"},
        {"matrix t - 1 1e101", "above the limit"},
        {"matrix t - 1", "has 1 values, but 2 pairs"},
        {"matrix t - 1 2 3", "has 3 values, but 2 pairs"},
        {"matrix t 0 1 2", "the cluster '0'"},
        {"matrix t", "LABEL CLUSTER VALUE"},
        {"matrx t - 1 2", "unknown record 'matrx'"},
        {"matrix t - 1 2\nnode C", "cannot follow the matrices"},
        {"link L A C", "no node record declares 'C'"},
        {"pair A B", "declared twice"},
        {"link L A A", "to itself"},
        {"node C big", "not key=value"},
        {"meta unit Mbit/s\nmeta unit Gbit/s", "is both"},
        {"meta links both", "no value of meta links"},
        {"node \xff", "not UTF-8"},
        {"meta demands undirected", "before the pairs"},
        {"matrix t - 1 2\nend\nmatrix u - 1 2", "starts no new stream"},
        {"meta unit Mbit/s" NEXT "meta unit Gbit/s", "the unit is Mbit/s in one"},
        {"meta site a" NEXT "meta site b", "disagree on meta site"},
        {"node C x=1" NEXT "node C x=2", "disagree on node C"},
        {"link L A B" NEXT "link L A B capacity=1", "disagree on link L"},
        {"link L A B\nmodule L 1 1" NEXT "link L A B\nmodule L 1 2", "disagree on link L"},
        {"meta links directed\nlink L A B" NEXT "link L A B", "links are directed in one"},
        {"node C\npair A C hops=1" NEXT "node C\npair A C hops=2", "disagree on pair A>C"},
        {"end\ntms 1\nmeta demands undirected\nnode A\nnode B\npair A B", "undirected in the other"},
    };
    for (int i = 0; i < LENGTH(cases); i++) {
        Stream stream = {0};
        Error error = {0};
        char *text = text_format(HEAD "%s\nend\n", cases[i].records);
        assert_false(stream_from_text(&stream, text, &error));
        if (!strstr(error.message, cases[i].cause))
            assert_string_equal(error.message, cases[i].cause);
        free(text);
        stream_free(&stream);
    }
}

/* Whether the source gives exactly this text, and no error. */
static bool unpacks_to(const Buffer *gzip, const char *text, size_t length)
{
    Source *source = source_from_bytes("test", gzip->bytes, gzip->length);
    Error error;
    const char *bytes;
    size_t got;
    bool ok = source_peek(source, SIZE_MAX, &bytes, &got, &error);
    assert_true(!ok ||
                (got == 2 * length && !memcmp(bytes, text, length) && !memcmp(bytes + length, text, length)));
    source_close(source);
    return ok;
}

/* Our block, and then the same text as zlib packs it, with references back into the first. */
static void assert_reads_back(const char *text, size_t length)
{
    Buffer gzip = {0};
    buffer_add(&gzip, SINK_GZIP_HEADER, sizeof SINK_GZIP_HEADER - 1);
    huffman_pack(text, length, &gzip);
    uInt room = (uInt)(2 * length + 100);
    z_stream zip = {.next_in = (unsigned char *)text,
                    .avail_in = (uInt)length,
                    .next_out = (unsigned char *)buffer_reserve(&gzip, room + 8),
                    .avail_out = room};
    assert_true(deflateInit2(&zip, 1, Z_DEFLATED, -MAX_WBITS, 8, Z_DEFAULT_STRATEGY) == Z_OK &&
                deflateSetDictionary(&zip, zip.next_in, zip.avail_in) == Z_OK &&
                deflate(&zip, Z_FINISH) == Z_STREAM_END);
    uLong crc = crc32(crc32(0, (const void *)text, (uInt)length), (const void *)text, (uInt)length);
    assert_int_equal(checksum_add(checksum_add(0, text, length), text, length), crc);
    store_word(zip.next_out, (uint64_t)(2 * length) << 32 | crc);
    size_t whole = gzip.length += zip.total_out + 8;
    deflateEnd(&zip);
    assert_true(unpacks_to(&gzip, text, length));
    for (size_t at = sizeof SINK_GZIP_HEADER; at < whole && length < 500; at++) {
        gzip.length = at;
        assert_false(unpacks_to(&gzip, text, length));
        gzip.length = whole;
        gzip.bytes[at] = (char)(gzip.bytes[at] ^ 1 << at % 7);
        unpacks_to(&gzip, text, length);
        gzip.bytes[at] = (char)(gzip.bytes[at] ^ 1 << at % 7);
    }
    free(gzip.bytes);
}

static void assert_inflates(const char *text, size_t length)
{
    Buffer packed = {0}, back = {0};
    assert_reads_back(text, length);
    huffman_pack(text, length, &packed);
    buffer_add(&packed, "\x03", 2);
    z_stream zip = {.next_in = (unsigned char *)packed.bytes,
                    .avail_in = (uInt)packed.length,
                    .next_out = (unsigned char *)buffer_reserve(&back, length + 1),
                    .avail_out = (uInt)length + 1};
    assert_true(inflateInit2(&zip, -MAX_WBITS) == Z_OK && inflate(&zip, Z_FINISH) == Z_STREAM_END);
    assert_true(zip.avail_in == 0 && zip.total_out == length && memcmp(back.bytes, text, length) == 0);
    inflateEnd(&zip);
    free(packed.bytes);
    free(back.bytes);
}

/* Frequencies that halve from byte to byte would want codes longer than deflate allows. */
static void zlib_inflates_our_blocks(void **state)
{
    (void)state;
    enum { MOST = 1 << 20 };
    Random random = {3};
    char *text = NEW(char, MOST);
    for (size_t length = 1; length < MOST; length += 1 + length / 2)
        for (int kind = 0; kind < 3; kind++) {
            for (size_t i = 0; i < length; i++) {
                uint64_t bits = random_bits(&random);
                text[i] = (char)(kind == 0 ? '0' : kind == 1 ? (int)(bits & 255) : __builtin_clzll(bits | 1));
            }
            assert_inflates(text, length);
        }
    free(text);
}

static double value_at(int t, int d)
{
    Random random = {(uint64_t)t * 1000 + (uint64_t)d};
    return d % 7 ? ldexp(random_real(&random), random_below(&random, 50) - 20) : 0;
}

/* Large enough for the scratch file, and for several batches of output. */
static void a_spooled_series_survives_and_can_be_read_in_any_order(void **state)
{
    (void)state;
    enum { COUNT = 4000, WIDTH = 90 };
    Stream stream = {0}, back = {0};
    Error error;
    Random random = {4};
    random_network(&stream.network, &random, 10, 3, LINKS_DIRECTED);
    double values[WIDTH];
    for (int t = 0; t < COUNT; t++) {
        for (int d = 0; d < WIDTH; d++)
            values[d] = value_at(t, d);
        assert_true(
            store_add(&stream.matrices, &(Matrix){number_exact(t).text, t % 3, WIDTH, values}, &error));
    }
    Buffer packed = written(&stream, true);
    Source *source = source_from_bytes("bytes", packed.bytes, packed.length);
    assert_true(stream_read_source(&back, source, &error) && back.matrices.count == COUNT &&
                back.matrices.file);
    size_t *offsets = NEW(size_t, COUNT + 1);
    Cursor cursor = stream_cursor(&back);
    while (cursor_next(&cursor))
        offsets[cursor.position + 1] = cursor_tell(&cursor);
    for (int i = 0; i < COUNT; i++) {
        int t = i * 1237 % COUNT;
        cursor_seek(&cursor, t, offsets[t]);
        assert_true(cursor_next(&cursor) && cursor.position == t && cursor.matrix.cluster == t % 3);
        assert_string_equal(cursor.matrix.label, number_exact(t).text);
        for (int d = 0; d < WIDTH; d++)
            assert_true(cursor.matrix.values[d] == value_at(t, d));
    }
    assert_true(cursor_close(&cursor, &error));
    source_close(source);
    free(offsets);
    free(packed.bytes);
    stream_free(&stream);
    stream_free(&back);
}

static void two_steps_give_what_both_allow(void **state)
{
    (void)state;
    Claim upper = {RELATION_UPPER, DOMINATION_STATIC, 0},
          lower = {RELATION_LOWER, DOMINATION_UNSPLITTABLE, 1.5};
    Claim both = claim_chain(upper, lower);
    assert_true(both.relation == RELATION_APPROXIMATE && both.domination == DOMINATION_DYNAMIC);
    assert_true(both.shortfall == 0 && !claim_is_buildable(both));
    assert_true(claim_chain(lower, lower).shortfall == 2.25 && claim_join(lower, lower).shortfall == 1.5);
    assert_true(claim_join(lower, (Claim){.relation = RELATION_LOWER}).shortfall == 0);
    assert_true(claim_join((Claim){0}, (Claim){.relation = RELATION_EXCESS}).relation ==
                RELATION_APPROXIMATE);
    for (int i = 0; i < 4 * 4 * 8; i++) {
        Claim a = {RELATION_EQUIVALENT, (Domination)(i % 4), 0},
              b = {RELATION_UPPER, (Domination)(i / 4 % 4), 0};
        RoutingModel model = {(Routing)(i / 16 % 2), i / 32 % 2, i / 64, false};
        bool each = domination_covers(a.domination, model) && domination_covers(b.domination, model);
        assert_true(claim_chain(a, b).relation == RELATION_UPPER);
        assert_true(domination_covers(claim_chain(a, b).domination, model) == each);
        assert_true(domination_covers(claim_join(a, b).domination, model) == each);
    }
}

int main(void)
{
    message_setup("test_stream", true);
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_cut_at_any_byte_is_refused),
        cmocka_unit_test(a_flipped_bit_in_gzip_is_refused_or_harmless),
        cmocka_unit_test(bad_records_and_conflicting_headers_are_refused_by_name),
        cmocka_unit_test(zlib_inflates_our_blocks),
        cmocka_unit_test(a_spooled_series_survives_and_can_be_read_in_any_order),
        cmocka_unit_test(two_steps_give_what_both_allow),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
