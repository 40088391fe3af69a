"""Floats to ticks and back, such that a decimal that was typed survives both ways."""

from libc.math cimport fabs
from libc.stdint cimport int64_t, uint64_t
from libc.string cimport memcpy


cdef extern from "base/decimals.h" nogil:
    void overwrite_with_floats(int64_t *cells, size_t size, int64_t scale, int64_t origin, int up)
    void overwrite_with_datetimes(int64_t *cells, size_t size, int64_t origin, int up)


cdef uint64_t[19] POWERS
cdef int exponent
POWERS[0] = 1
for exponent in range(1, 19):
    POWERS[exponent] = 10 * POWERS[exponent - 1]


cdef inline int decimal_places(int binary_places) noexcept nogil:
    """floor(binary_places * log10(2))."""
    return (binary_places * 78913) >> 18


cdef inline uint64_t nearest(double size, int digits) noexcept nogil:
    # Scaling the fraction alone keeps the product's rounding error far below a tick.
    cdef int64_t whole = <int64_t>size
    cdef double fraction = (size - whole) * <int64_t>POWERS[digits]
    cdef uint64_t count = whole * POWERS[digits] + <int64_t>fraction
    cdef double rest = fraction - <int64_t>fraction
    # A tie goes to the even count, as it does when Python prints a float.
    return count + ((rest > 0.5) | ((rest == 0.5) & count))


cdef inline uint64_t shortest(double size, int digits) noexcept nogil:
    """The ticks of the shortest decimal that reads as `size`, modulo 2**64.

    A decimal grid that is coarser than the floats has at most one point that reads as `size`,
    and every shorter decimal lies on it. If that point fails, the next finer grid has one.
    """
    cdef uint64_t bits, count, step
    cdef int binary_places, places
    memcpy(&bits, &size, sizeof(bits))
    binary_places = 1075 - <int>(bits >> 52)
    if binary_places < 0:
        step = POWERS[decimal_places(-binary_places) + 1]
        count = (<uint64_t>size + step // 2) // step * step
        return (count if <double>count == size else <uint64_t>size) * POWERS[digits]
    places = decimal_places(binary_places)
    if places >= digits:
        return nearest(size, digits)
    count = nearest(size, places)
    if <double><int64_t>count / <int64_t>POWERS[places] != size:
        places += 1
        count = nearest(size, places)
    return count * POWERS[digits - places]


cdef inline int64_t signed_ticks(double value, int digits) noexcept nogil:
    cdef uint64_t count = shortest(fabs(value), digits)
    return <int64_t>(0 - count if value < 0 else count)


def float_ticks(double value, int digits):
    """`value` in whole ticks of 10**-digits, modulo 2**64. Its size must be below 2**63."""
    return signed_ticks(value, digits)


def floats_to_ticks(const double[:] values, int digits, int64_t[::1] ticks):
    """Fill `ticks` with `float_ticks` of each value."""
    cdef Py_ssize_t row
    with nogil:
        for row in range(values.shape[0]):
            ticks[row] = signed_ticks(values[row], digits)


def ticks_to_floats(int64_t[::1] cells, int digits, int64_t origin, bint up):
    """Overwrite half ticks, counted from `origin` whole ticks, with the nearest floats."""
    if cells.shape[0]:
        with nogil:
            overwrite_with_floats(&cells[0], cells.shape[0], POWERS[digits], origin, up)


def ticks_to_datetimes(int64_t[::1] cells, int64_t origin, bint up):
    """Overwrite half ticks, counted from `origin` whole ticks, with whole ticks or NaT."""
    if cells.shape[0]:
        with nogil:
            overwrite_with_datetimes(&cells[0], cells.shape[0], origin, up)
