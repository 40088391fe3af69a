/* Everything beyond standard C that the kernels use, and what stands in for it under MSVC.
 *
 * JOURNEYS_PLAIN chooses those fallbacks with any compiler, so that they can be tested. */

#ifndef JOURNEYS_COMPILER_H
#define JOURNEYS_COMPILER_H

#include <stdint.h>

#if defined(__GNUC__) && !defined(JOURNEYS_PLAIN)
#define INLINE static inline __attribute__((always_inline))
#define PREFETCH(address) __builtin_prefetch(address)
#define UNLIKELY(truth) __builtin_expect(truth, 0)
#define ones_in(word) __builtin_popcountll(word)
#define lowest_bit(word) __builtin_ctzll(word)
#define highest_bit(word) (63 - __builtin_clzll(word))

/* Compilers would unroll so short a loop before they thought of vectors. Clang leaves one over 64
 * bytes alone, and a hint would only slow it. */
#ifdef __clang__
#define KEEP_LOOP _Pragma("clang loop unroll(disable)")
#else
#define KEEP_LOOP _Pragma("GCC unroll 4")
#define KEEP_BYTE_LOOP KEEP_LOOP
#endif

#ifdef __x86_64__
/* Intrinsics may stand under this, in functions that are compiled FOR their instructions. */
#define HAS_LEVELS
#define FOR(features) __attribute__((target(features)))
#define CPU_HAS(feature) __builtin_cpu_supports(feature)
/* The loader picks among the copies, which only glibc's can do. */
#if defined(__GLIBC__) && defined(__has_attribute)
#if __has_attribute(target_clones)
#define ALSO_FOR(...) __attribute__((target_clones(__VA_ARGS__, "default")))
#endif
#endif
#endif

#if __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__
#define FIRST_HALF_SHIFT 32
#endif
#else
#define INLINE static inline
#define PREFETCH(address) ((void)(address))
#define UNLIKELY(truth) (truth)
INLINE int ones_in(uint64_t word)
{
    word -= word >> 1 & UINT64_MAX / 3;
    word = (word & UINT64_MAX / 5) + (word >> 2 & UINT64_MAX / 5);
    return (int)(((word + (word >> 4)) & UINT64_MAX / 17) * (UINT64_MAX / 255) >> 56);
}
INLINE int lowest_bit(uint64_t word) { return ones_in(~word & (word - 1)); }
INLINE int highest_bit(uint64_t word)
{
    for (int shift = 1; shift < 64; shift *= 2)
        word |= word >> shift;
    return ones_in(word) - 1;
}
#endif

#ifndef KEEP_LOOP
#define KEEP_LOOP
#endif
#ifndef KEEP_BYTE_LOOP
#define KEEP_BYTE_LOOP
#endif
#ifndef ALSO_FOR
#define ALSO_FOR(...)
#endif
/* Where the first four of eight bytes lie in a word. */
#ifndef FIRST_HALF_SHIFT
#define FIRST_HALF_SHIFT 0
#endif

#endif
