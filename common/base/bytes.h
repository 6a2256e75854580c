/* Eight bytes at once, the first in the lowest bits, at any address and on any processor. */
#ifndef BASE_BYTES_H
#define BASE_BYTES_H

#include <stdint.h>
#include <string.h>

static inline uint64_t little_endian(uint64_t word)
{
    return __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__ ? __builtin_bswap64(word) : word;
}

static inline uint64_t load_word(const void *at)
{
    uint64_t word;
    memcpy(&word, at, sizeof word);
    return little_endian(word);
}

static inline void store_word(void *at, uint64_t word)
{
    word = little_endian(word);
    memcpy(at, &word, sizeof word);
}

#endif
