/* Half ticks to what users see. Every query ends here, so the loops are free of branches. */

#include <math.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

#include "base/compiler.h"

#define VECTORISED ALSO_FOR("avx512f", "avx2")

#define ENDLESS_HALVES (INT64_C(1) << 62)
/* Below this count, each tick has a float of its own. */
#define SHARP_TICKS (INT64_C(1) << 52)
/* Added to a float below 2**51, it leaves the nearest integer in the low bits. */
#define ROUNDER 0x1.8p52

static inline double from_bits(uint64_t bits)
{
    double value;
    memcpy(&value, &bits, sizeof value);
    return value;
}

static inline uint64_t bits_of(double value)
{
    uint64_t bits;
    memcpy(&bits, &value, sizeof bits);
    return bits;
}

/* A cast, which AVX2 has no instruction for: each half is laid into a float's low bits. */
static inline double to_float(uint64_t count)
{
    const double high = from_bits((count >> 32) ^ bits_of(0x1p84 + 0x1p63));
    const double low = from_bits((count & UINT32_MAX) | bits_of(0x1p52));
    return (high - (0x1p84 + 0x1p63 + 0x1p52)) + low;
}

/* Returns whether any count is finer than its float and yet no multiple of `step`. */
VECTORISED
static int overwrite_with_floats(
    int64_t *cells, size_t size, int64_t scale, int64_t origin, int up, double step)
{
    const double per_step = 1.0 / step;
    int64_t blurred = 0;
    /* The whole part counts units so large that it stays below 2**51. */
    const uint64_t unit = scale < 8192 ? 8192 : 1, unit_ticks = unit * scale;
    const double divisor = (double)scale, per_tick = 1.0 / unit_ticks, unit_size = (double)unit;
    for (size_t cell = 0; cell < size; cell++) {
        const int64_t half = cells[cell];
        const int64_t finite = -(int64_t)((half > -ENDLESS_HALVES) & (half < ENDLESS_HALVES));
        const int64_t count = (((half & finite) + up) >> 1) + origin;
        /* One division rounds correctly. A large count is split into two that are floats. */
        const int64_t large = -(int64_t)((count >= SHARP_TICKS) | (count <= -SHARP_TICKS));
        const double units = to_float(count & large) * per_tick + ROUNDER;
        const double rest = to_float(count - (bits_of(units) - bits_of(ROUNDER)) * unit_ticks);
        const uint64_t bits = bits_of((units - ROUNDER) * unit_size + rest / divisor);
        cells[cell] = (bits & finite) | ((bits_of(INFINITY) | (half & INT64_MIN)) & ~finite);
        const double miss = ((rest * per_step + ROUNDER) - ROUNDER) * step - rest;
        blurred |= large & finite & bits_of(fabs(miss));
    }
    return blurred != 0;
}

VECTORISED
static void overwrite_with_datetimes(int64_t *cells, size_t size, int64_t origin, int up)
{
    for (size_t cell = 0; cell < size; cell++) {
        const int64_t half = cells[cell];
        const int64_t finite = -(int64_t)((half > -ENDLESS_HALVES) & (half < ENDLESS_HALVES));
        const int64_t count = (((half & finite) + up) >> 1) + origin;
        cells[cell] = (count & finite) | (INT64_MIN & ~finite);
    }
}
