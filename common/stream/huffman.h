/*
 * A deflate block (RFC 1951) of Huffman-coded bytes with no back-references. Rows of digits hold no repeats
 * worth looking for, and this packs them as tightly as zlib does, in a fraction of its time.
 */
#ifndef STREAM_HUFFMAN_H
#define STREAM_HUFFMAN_H

#include <stdint.h>

#include "base/text.h"

/* Adds the text, which is not empty, to `packed`. Starts and ends on a byte boundary, with no final block. */
void huffman_pack(const char *text, size_t length, Buffer *packed);

enum {
    HUFFMAN_END = 256, /* the symbol that ends a block */
    HUFFMAN_SYMBOLS = 257,
    HUFFMAN_LONGEST = 14, /* four codes of this length and a started byte fit one 64-bit word */
    HUFFMAN_QUICK_BITS = 12,
    HUFFMAN_HEADER_BYTES = 147 /* that huffman_start looks at */
};

/* Deflate sends a code from its highest bit, and everything else from the lowest. */
uint32_t huffman_reversed(uint32_t bits, uint32_t length);

/* The whole bytes that some bits start with. */
typedef struct {
    char bytes[4];
    uint16_t count, bits;
} HuffmanRun;

typedef struct {
    uint32_t used_bits;                       /* of the next byte */
    uint16_t single[1 << HUFFMAN_LONGEST];    /* by the next bits: a symbol x 16, plus its length */
    HuffmanRun runs[1 << HUFFMAN_QUICK_BITS]; /* likewise */
} HuffmanReader;

/* A look at eight bytes, at the start of a deflate block. */
bool huffman_may_start(const unsigned char *bytes);

/* If a block like huffman_pack's starts here, moves past its header. Any other block is left for zlib. */
bool huffman_start(HuffmanReader *reader, const unsigned char **bytes);

/*
 * Adds up to about `most` bytes to the text, and moves past those it has read. It stops where fewer than
 * eight of `length` are left. True at the end of the block.
 */
bool huffman_unpack(HuffmanReader *reader, const unsigned char **bytes, size_t length, Buffer *text,
                    size_t most);

#endif
