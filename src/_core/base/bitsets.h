/* Counting the bits of long sets. */

#ifndef JOURNEYS_BITSETS_H
#define JOURNEYS_BITSETS_H

#include <stddef.h>
#include <stdint.h>
#include <string.h>

#include "base/compiler.h"

ALSO_FOR("popcnt")
static inline int64_t count_in_bytes(const uint8_t *bytes, ptrdiff_t size)
{
    int64_t count = 0;
    for (; size >= 8; size -= 8, bytes += 8) {
        uint64_t word;
        memcpy(&word, bytes, 8);
        count += ones_in(word);
    }
    while (size--)
        count += ones_in((uint64_t)bytes[size]);
    return count;
}

ALSO_FOR("popcnt")
static inline int32_t count_common(const uint64_t *some, const uint64_t *others, ptrdiff_t words)
{
    int64_t count = 0;
    for (ptrdiff_t word = 0; word < words; word++)
        count += ones_in(some[word] & others[word]);
    return (int32_t)count;
}

#endif
