/* The CRC-32 of gzip. */
#ifndef BASE_CHECKSUM_H
#define BASE_CHECKSUM_H

#include <stddef.h>
#include <stdint.h>

/* That of the bytes before, which is 0 for none, and these. */
uint32_t checksum_add(uint32_t crc, const void *bytes, size_t length);

#endif
