#include "stream/huffman.h"

#include <stdint.h>

#include "base/bytes.h"

typedef struct {
    uint32_t bits, length;
} HuffmanCode;

typedef struct {
    char *at;
    uint64_t pending;
    uint32_t count; /* of pending bits */
} BitWriter;

static inline void add_bits(BitWriter *out, HuffmanCode code)
{
    out->pending |= (uint64_t)code.bits << out->count;
    out->count += code.length;
}

/* Stores eight bytes, and moves past the whole ones. */
static inline void flush_bits(BitWriter *out)
{
    store_word(out->at, out->pending);
    out->at += out->count / 8;
    out->pending >>= out->count & ~7U;
    out->count %= 8;
}

static void put_bits(BitWriter *out, uint32_t bits, uint32_t length)
{
    add_bits(out, (HuffmanCode){bits, length});
    flush_bits(out);
}

/* Four tallies, so that a run of one digit does not wait on one counter. */
static void count_symbols(const unsigned char *text, size_t length, size_t *counts)
{
    size_t tallies[4][HUFFMAN_SYMBOLS] = {0}, i = 0;
    for (; i + 4 <= length; i += 4) {
        tallies[0][text[i]]++;
        tallies[1][text[i + 1]]++;
        tallies[2][text[i + 2]]++;
        tallies[3][text[i + 3]]++;
    }
    for (; i < length; i++)
        tallies[0][text[i]]++;
    for (int s = 0; s < HUFFMAN_SYMBOLS; s++)
        counts[s] = tallies[0][s] + tallies[1][s] + tallies[2][s] + tallies[3][s];
    counts[HUFFMAN_END] = 1;
}

/* The lightest tree other than `except`, or -1. */
static int lightest(const size_t *weights, int except)
{
    int best = -1;
    for (int s = 0; s < HUFFMAN_SYMBOLS; s++)
        if (weights[s] && s != except && (best < 0 || weights[s] < weights[best]))
            best = s;
    return best;
}

/* Huffman's merging, with no symbol lighter than `least`. False if a code comes out too long. */
static bool find_lengths(const size_t *counts, size_t least, HuffmanCode *codes)
{
    size_t weights[HUFFMAN_SYMBOLS];
    int trees[HUFFMAN_SYMBOLS];
    for (int s = 0; s < HUFFMAN_SYMBOLS; s++) {
        weights[s] = counts[s] && counts[s] < least ? least : counts[s];
        trees[s] = s;
        codes[s].length = 0;
    }
    for (;;) {
        int first = lightest(weights, -1), second = lightest(weights, first);
        if (second < 0)
            return true;
        weights[first] += weights[second];
        weights[second] = 0;
        for (int s = 0; s < HUFFMAN_SYMBOLS; s++) {
            trees[s] = trees[s] == second ? first : trees[s];
            if (trees[s] == first && ++codes[s].length > HUFFMAN_LONGEST)
                return false;
        }
    }
}

uint32_t huffman_reversed(uint32_t bits, uint32_t length)
{
    uint32_t mirror = 0;
    for (uint32_t i = 0; i < length; i++)
        mirror = mirror << 1 | (bits >> i & 1);
    return mirror;
}

static void find_codes(const unsigned char *text, size_t length, HuffmanCode *codes)
{
    size_t counts[HUFFMAN_SYMBOLS];
    count_symbols(text, length, counts);
    for (size_t least = 1 + (length >> HUFFMAN_LONGEST); !find_lengths(counts, least, codes);)
        least *= 4;
    uint32_t next = 0;
    for (uint32_t size = 1; size <= HUFFMAN_LONGEST; size++, next *= 2)
        for (int s = 0; s < HUFFMAN_SYMBOLS; s++)
            if (codes[s].length == size)
                codes[s].bits = huffman_reversed(next++, size);
}

static void put_block_header(BitWriter *out, const HuffmanCode *codes)
{
    put_bits(out, 4, 3);  /* not the final block; its codes follow */
    put_bits(out, 0, 5);  /* 257 literal codes */
    put_bits(out, 1, 5);  /* two distance codes, which go unused */
    put_bits(out, 15, 4); /* 19 codes for the lengths: none for the three repeats, four bits for 0 to 15 */
    for (int i = 0; i < 19; i++)
        put_bits(out, i < 3 ? 0 : 4, 3);
    for (int s = 0; s < HUFFMAN_SYMBOLS + 2; s++)
        put_bits(out, huffman_reversed(s < HUFFMAN_SYMBOLS ? codes[s].length : 1, 4), 4);
}

void huffman_pack(const char *text, size_t length, Buffer *packed)
{
    enum { HEADER_ROOM = 256 };
    const unsigned char *bytes = (const unsigned char *)text;
    HuffmanCode codes[HUFFMAN_SYMBOLS];
    find_codes(bytes, length, codes);
    BitWriter out = {buffer_reserve(packed, HEADER_ROOM + 2 * length), 0, 0};
    put_block_header(&out, codes);
    size_t i = 0;
    for (; i + 4 <= length; i += 4) {
        add_bits(&out, codes[bytes[i]]);
        add_bits(&out, codes[bytes[i + 1]]);
        add_bits(&out, codes[bytes[i + 2]]);
        add_bits(&out, codes[bytes[i + 3]]);
        flush_bits(&out);
    }
    for (; i < length; i++)
        add_bits(&out, codes[bytes[i]]);
    add_bits(&out, codes[HUFFMAN_END]);
    flush_bits(&out);
    put_bits(&out, 0, 3); /* an empty stored block reaches the byte boundary */
    put_bits(&out, 0, (8 - out.count) % 8);
    put_bits(&out, 0xffff0000, 32);
    packed->length = (size_t)(out.at - packed->bytes);
}
