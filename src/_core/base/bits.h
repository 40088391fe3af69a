/* Counting and finding bits, with the processor's own instructions where it has them. */

#ifndef JOURNEYS_BITS_H
#define JOURNEYS_BITS_H

#include <stdint.h>

#if defined(__GNUC__)
#define ones_in(word) __builtin_popcountll(word)
#define lowest_bit(word) __builtin_ctzll(word)
#define highest_bit(word) (63 - __builtin_clzll(word))
#else
static inline int ones_in(uint64_t word)
{
    word -= word >> 1 & UINT64_MAX / 3;
    word = (word & UINT64_MAX / 5) + (word >> 2 & UINT64_MAX / 5);
    return (int)(((word + (word >> 4)) & UINT64_MAX / 17) * (UINT64_MAX / 255) >> 56);
}
#define lowest_bit(word) ones_in(~(word) & ((word) - 1))
static inline int highest_bit(uint64_t word)
{
    for (int shift = 1; shift < 64; shift *= 2)
        word |= word >> shift;
    return ones_in(word) - 1;
}
#endif

#endif
