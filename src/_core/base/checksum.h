/* Shrinks a long message to 64 bytes with the same CRC-32, by carry-less multiplication.
 *
 * A CRC is a remainder of polynomials, so 16 bytes may be replaced by their product with
 * x^512 mod P and added to the 16 that lie 64 bytes on. */

#include <stddef.h>
#include <stdint.h>

#include "base/compiler.h"

#define FOLDED_BYTES 64

#ifdef HAS_LEVELS
#include <immintrin.h>

/* x^power mod P, with the bits reflected as in CRC-32, and moved by one for the product. */
static uint64_t power_of_x(int power)
{
    uint32_t remainder = UINT32_C(1) << 31;
    while (power--)
        remainder = remainder >> 1 ^ (remainder & 1 ? UINT32_C(0xEDB88320) : 0);
    return (uint64_t)remainder << 1;
}

FOR("pclmul")
static void fold_blocks(const __m128i *data, size_t blocks, __m128i *folded)
{
    const __m128i factors = _mm_set_epi64x(power_of_x(512 - 32), power_of_x(512 + 32));
    __m128i sums[4];
    for (int part = 0; part < 4; part++)
        sums[part] = _mm_loadu_si128(folded + part);
    for (size_t block = 0; block < blocks; block++)
        for (int part = 0; part < 4; part++)
            sums[part] = _mm_loadu_si128(data + 4 * block + part)
                         ^ _mm_clmulepi64_si128(sums[part], factors, 0x00)
                         ^ _mm_clmulepi64_si128(sums[part], factors, 0x11);
    for (int part = 0; part < 4; part++)
        _mm_storeu_si128(folded + part, sums[part]);
}

/* Folds whole blocks of `data` onto `folded`, and returns how many bytes that took in. */
static size_t fold(const void *data, size_t size, void *folded)
{
    if (!CPU_HAS("pclmul"))
        return 0;
    fold_blocks(data, size / FOLDED_BYTES, folded);
    return size - size % FOLDED_BYTES;
}
#else
#define fold(data, size, folded) 0
#endif
