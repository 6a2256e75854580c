/*
 * A deflate block (RFC 1951) of Huffman-coded bytes with no back-references. Rows of digits hold no repeats
 * worth looking for, and this packs them as tightly as zlib does, in a fraction of its time.
 */
#ifndef STREAM_HUFFMAN_H
#define STREAM_HUFFMAN_H

#include "base/text.h"

/* Adds the text, which is not empty, to `packed`. Starts and ends on a byte boundary, with no final block. */
void huffman_pack(const char *text, size_t length, Buffer *packed);

#endif
