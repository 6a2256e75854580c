/* Reads the blocks that huffman_pack writes, several bytes at each step. */
#include "stream/huffman.h"

#include "base/bytes.h"

enum { QUICK_MASK = (1 << HUFFMAN_QUICK_BITS) - 1, MOST_AT_ONCE = 4, FIRST_LENGTH_BIT = 74 };

/* Fills in `single`, if the lengths make a complete code. */
static bool tabulate_codes(HuffmanReader *reader, const uint32_t *lengths)
{
    uint32_t next = 0, space = 0;
    for (int s = 0; s < HUFFMAN_SYMBOLS; s++) {
        if (lengths[s] > HUFFMAN_LONGEST)
            return false;
        space += lengths[s] ? 1U << (HUFFMAN_LONGEST - lengths[s]) : 0;
    }
    if (space != 1U << HUFFMAN_LONGEST || !lengths[HUFFMAN_END])
        return false;
    for (uint32_t size = 1; size <= HUFFMAN_LONGEST; size++, next *= 2)
        for (uint32_t s = 0; s < HUFFMAN_SYMBOLS; s++)
            if (lengths[s] == size)
                for (uint32_t i = huffman_reversed(next++, size); i < 1U << HUFFMAN_LONGEST; i += 1U << size)
                    reader->single[i] = (uint16_t)(s << 4 | size);
    return true;
}

static void tabulate_runs(HuffmanReader *reader)
{
    for (uint32_t bits = 0; bits <= QUICK_MASK; bits++) {
        HuffmanRun run = {0};
        for (; run.count < MOST_AT_ONCE; run.count++) {
            uint16_t entry = reader->single[bits >> run.bits];
            if (entry >> 4 == HUFFMAN_END || run.bits + (entry & 15) > HUFFMAN_QUICK_BITS)
                break;
            run.bytes[run.count] = (char)(entry >> 4);
            run.bits = (uint16_t)(run.bits + (entry & 15));
        }
        reader->runs[bits] = run;
    }
}

bool huffman_may_start(const unsigned char *bytes)
{
    return load_word(bytes) == 0x249249249001e104; /* the first bits of put_block_header */
}

bool huffman_start(HuffmanReader *reader, const unsigned char **bytes)
{
    uint32_t lengths[HUFFMAN_SYMBOLS + 2], bit = FIRST_LENGTH_BIT;
    if (!huffman_may_start(*bytes) || (load_word(*bytes + 8) & 0x3ff) != 0x249)
        return false;
    for (int s = 0; s < HUFFMAN_SYMBOLS + 2; s++, bit += 4)
        lengths[s] = huffman_reversed(load_word(*bytes + bit / 8) >> bit % 8 & 15, 4);
    if (lengths[HUFFMAN_SYMBOLS] != 1 || lengths[HUFFMAN_SYMBOLS + 1] != 1 ||
        !tabulate_codes(reader, lengths))
        return false;
    tabulate_runs(reader);
    *bytes += bit / 8;
    reader->used_bits = bit % 8;
    return true;
}

bool huffman_unpack(HuffmanReader *reader, const unsigned char **bytes, size_t length, Buffer *text,
                    size_t most)
{
    enum { STEPS = 4 }; /* of at most HUFFMAN_QUICK_BITS each, which one word holds */
    const unsigned char *in = *bytes;
    char *start = buffer_reserve(text, most + STEPS * MOST_AT_ONCE), *out = start;
    size_t bit = reader->used_bits;
    bool ended = false;
    while (!ended && bit / 8 + 8 <= length && out < start + most) {
        uint64_t word = load_word(in + bit / 8) >> bit % 8;
        uint16_t entry = reader->single[word & ((1 << HUFFMAN_LONGEST) - 1)];
        if (!reader->runs[word & QUICK_MASK].count) {
            ended = entry >> 4 == HUFFMAN_END;
            *out = (char)(entry >> 4);
            out += !ended;
            bit += entry & 15;
            continue;
        }
#pragma GCC unroll 4
        for (int step = 0; step < STEPS; step++) {
            HuffmanRun run = reader->runs[word & QUICK_MASK];
            memcpy(out, run.bytes, MOST_AT_ONCE);
            out += run.count;
            word >>= run.bits;
            bit += run.bits;
        }
    }
    text->length += (size_t)(out - start);
    *bytes += bit / 8;
    reader->used_bits = bit % 8;
    return ended;
}
