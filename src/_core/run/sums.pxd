# Sums of positive floats that are the same in any order, after Demmel and Nguyen's binned sums.
#
# A term is cut into digits of 32 bits at fixed powers of two. A sum keeps the three places from the
# highest that any term has had, and adds whole digits in each without carrying, which is exact.

from libc.math cimport frexp
from libc.stdint cimport UINT32_MAX, uint64_t

cdef enum:
    PLACES = 3
    PLACE_BITS = 32
    BIAS = 35 * PLACE_BITS  # Makes the exponent of every float positive.

# All zeros when empty. The first digit counts units of 2 ** (PLACE_BITS * place - BIAS).
cdef struct Sum:
    uint64_t place
    uint64_t digits[3]


cdef inline void add_sum(Sum* total, const Sum* part) noexcept nogil:
    cdef int digit, gap
    if part.place > total.place:
        gap = part.place - total.place
        total.place = part.place
        for digit in reversed(range(PLACES)):
            total.digits[digit] = total.digits[digit - gap] if digit >= gap else 0
    gap = total.place - part.place
    for digit in range(gap, PLACES):
        total.digits[digit] += part.digits[digit - gap]


cdef inline void add_term(Sum* total, double term) noexcept nogil:
    cdef int exponent
    cdef uint64_t bits = <uint64_t> (frexp(term, &exponent) * 2.0 ** 64)
    cdef int highest = exponent - 1 + BIAS, leading = highest % PLACE_BITS + 1
    cdef Sum part
    part.place = highest // PLACE_BITS
    part.digits[0] = bits >> (64 - leading)
    part.digits[1] = bits << leading >> PLACE_BITS
    part.digits[2] = bits << leading & UINT32_MAX
    add_sum(total, &part)
