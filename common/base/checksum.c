/*
 * The CRC is a remainder of polynomials, so sixteen bytes can be multiplied by a power of x and added to
 * later ones without changing it. Carry-less multiplication does that several times as fast as zlib's tables,
 * which then finish the last bytes.
 */
#include "base/checksum.h"

#include <zlib.h>

#include "base/simd.h"

enum { LANE = 16, LANES = 4, GROUP = LANE * LANES };

#ifdef HAVE_AVX2
/* Leaves in `rest` the GROUP bytes whose plain remainder is that of all the groups. */
__attribute__((target("avx2,pclmul"))) static void fold(uint32_t crc, const unsigned char *bytes,
                                                        size_t groups, unsigned char *rest)
{
    const __m128i powers =
        _mm_set_epi64x(0x1c6e41596, 0x154442bd4); /* x^480 and x^544, reduced and mirrored */
    __m128i lanes[LANES];
    for (int i = 0; i < LANES; i++)
        lanes[i] = _mm_loadu_si128((const void *)(bytes + i * LANE));
    lanes[0] ^= _mm_cvtsi32_si128((int)~crc);
    while (--groups) {
        bytes += GROUP;
#pragma GCC unroll 4
        for (int i = 0; i < LANES; i++)
            lanes[i] = _mm_clmulepi64_si128(lanes[i], powers, 0) ^
                       _mm_clmulepi64_si128(lanes[i], powers, 0x11) ^
                       _mm_loadu_si128((const void *)(bytes + i * LANE));
    }
    for (int i = 0; i < LANES; i++)
        _mm_storeu_si128((void *)(rest + i * LANE), lanes[i]);
}
#endif

uint32_t checksum_add(uint32_t crc, const void *bytes, size_t length)
{
    size_t done = 0;
#ifdef HAVE_AVX2
    if (length >= 4 * GROUP && vector_has_avx2() && __builtin_cpu_supports("pclmul")) {
        unsigned char rest[GROUP];
        fold(crc, bytes, length / GROUP, rest);
        crc = (uint32_t)crc32_z(UINT32_MAX, rest, GROUP);
        done = length - length % GROUP;
    }
#endif
    return done < length ? (uint32_t)crc32_z(crc, (const unsigned char *)bytes + done, length - done) : crc;
}
