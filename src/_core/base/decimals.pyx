"""Floats to ticks and back, such that a decimal that was typed survives both ways.

A unit has `parts * 10**digits` ticks. Far from zero, several ticks share one float. There a float
is called round if it is the nearest to a point of the finest grid, of `parts` times a power of ten,
that leaves a float between any two. A round float stands for that point alone, and any other for
all the ticks that come back as it. So whatever comes back can be given again.
"""

from libc.math cimport INFINITY, ceil, fabs, floor, nextafter
from libc.stdint cimport int64_t, uint8_t, uint64_t
from libc.string cimport memcpy

from journeys._core.base.types cimport ENDLESS


cdef extern from "base/decimals.h" nogil:
    bint overwrite_with_floats(
        int64_t *cells, size_t size, int64_t scale, int64_t origin, int up, double step
    )
    void overwrite_with_datetimes(int64_t *cells, size_t size, int64_t origin, int up)


cdef enum:
    BLOCK = 512

cdef uint64_t[19] POWERS
cdef int exponent
POWERS[0] = 1
for exponent in range(1, 19):
    POWERS[exponent] = 10 * POWERS[exponent - 1]


cdef inline int decimal_places(int binary_places) noexcept nogil:
    """floor(binary_places * log10(2))."""
    return (binary_places * 78913) >> 18


cdef inline uint64_t nearest(double size, int64_t scale) noexcept nogil:
    # Scaling the fraction alone keeps the product's rounding error far below a tick.
    cdef int64_t whole = <int64_t>size
    cdef double fraction = (size - whole) * scale
    cdef uint64_t count = whole * <uint64_t>scale + <int64_t>fraction
    cdef double rest = fraction - <int64_t>fraction
    # A tie goes to the even count, as it does when Python prints a float.
    return count + ((rest > 0.5) | ((rest == 0.5) & count))


cdef inline bint is_on_grid(double size, int64_t grid) noexcept nogil:
    return <double><int64_t>nearest(size, grid) / grid == size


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
        return nearest(size, POWERS[digits])
    count = nearest(size, POWERS[places])
    if <double><int64_t>count / <int64_t>POWERS[places] != size:
        places += 1
        count = nearest(size, POWERS[places])
    return count * POWERS[digits - places]


cdef inline int64_t round_grid(double size, int64_t parts, int64_t scale) noexcept nogil:
    """How many round floats a unit has here. 0 if each tick has a float, or not even each part."""
    cdef double spacing = nextafter(size, INFINITY) - size
    if spacing * scale <= 1 or not 2 * spacing * parts <= 1:
        return 0
    while 20 * spacing * parts <= 1:
        parts *= 10
    return parts


cdef inline uint64_t simplest(double size, int64_t parts, int64_t scale) noexcept nogil:
    cdef int64_t grid = round_grid(size, parts, scale)
    if grid and is_on_grid(size, grid):
        return nearest(size, grid) * (scale // grid)
    return nearest(size, scale)


cdef inline int64_t signed_ticks(double value, int digits, int64_t parts) noexcept nogil:
    cdef double size = fabs(value)
    cdef uint64_t count = (
        shortest(size, digits) if parts == 1 else simplest(size, parts, parts * POWERS[digits])
    )
    return <int64_t>(0 - count if value < 0 else count)


def float_ticks(double value, int digits, int64_t parts=1):
    """`value` in whole ticks, modulo 2**64. Its size must be below 2**63."""
    return signed_ticks(value, digits, parts)


def floats_to_ticks(const double[:] values, int digits, int64_t[::1] ticks, int64_t parts=1):
    """Fill `ticks` with `float_ticks` of each value."""
    cdef Py_ssize_t row
    with nogil:
        for row in range(values.shape[0]):
            ticks[row] = signed_ticks(values[row], digits, parts)


cpdef int64_t leeway(double value, int digits, int64_t parts, bint later) noexcept nogil:
    """The ticks from `float_ticks` to the first, or the last, that comes back as `value`."""
    cdef int64_t edge, scale = parts * POWERS[digits]
    cdef double size = fabs(value), whole, beside, midway
    cdef int64_t grid = round_grid(size, parts, scale)
    if not grid or is_on_grid(size, grid):
        return 0
    cdef bint outward = later == (value > 0)
    whole, beside = floor(size), nextafter(size, INFINITY if outward else 0)
    if is_on_grid(beside, grid):
        edge = nearest(beside - whole, grid) * (scale // grid) + (-1 if outward else 1)
    else:
        midway = ((size - whole) + (beside - whole)) / 2 * scale
        edge = <int64_t>(floor(midway) if outward else ceil(midway))
    edge -= <int64_t>(signed_ticks(size, digits, parts) - <uint64_t>whole * scale)
    return edge if value > 0 else -edge


def leeways(const double[:] values, int digits, int64_t parts, bint later, int64_t[::1] ticks):
    """Fill `ticks` with the `leeway` of each value."""
    cdef Py_ssize_t row
    with nogil:
        for row in range(values.shape[0]):
            ticks[row] = leeway(values[row], digits, parts, later)


cpdef double unrounded(double value, int64_t count, int digits, int64_t parts) noexcept nogil:
    """The float nearest to `count` ticks, or the next one if it would falsely be round.

    Whole units may be left out of `count`.
    """
    cdef int64_t step, rest, scale = parts * POWERS[digits]
    cdef int64_t grid = round_grid(fabs(value), parts, scale)
    if not grid or not is_on_grid(fabs(value), grid):
        return value
    step = scale // grid
    rest = (count % step + step) % step
    return nextafter(value, INFINITY if 2 * rest < step else -INFINITY) if rest else value


def unround(double[::1] values, const int64_t[::1] counts, int digits, int64_t parts):
    """Overwrite floats with what `unrounded` makes of them."""
    cdef Py_ssize_t row
    with nogil:
        for row in range(values.shape[0]):
            values[row] = unrounded(values[row], counts[row], digits, parts)


def ticks_to_floats(int64_t[::1] cells, int digits, int64_t origin, bint up, int64_t parts=1):
    """Overwrite half ticks, counted from `origin` whole ticks, with `unrounded` floats."""
    cdef int64_t[BLOCK] halves
    cdef int64_t half, scale = parts * POWERS[digits]
    cdef int64_t grid = round_grid((ENDLESS / 2.0 + fabs(<double>origin)) / scale, parts, scale)
    cdef Py_ssize_t first = 0, size, cell
    cdef double value
    with nogil:
        while first < cells.shape[0]:
            size = min(<Py_ssize_t>BLOCK, cells.shape[0] - first)
            memcpy(halves, &cells[first], size * sizeof(int64_t))
            if overwrite_with_floats(&cells[first], size, scale, origin, up, scale // (grid or 1)):
                for cell in range(size):
                    half = halves[cell]
                    if -ENDLESS < half < ENDLESS:
                        memcpy(&value, &cells[first + cell], sizeof(value))
                        value = unrounded(value, ((half + up) >> 1) + origin, digits, parts)
                        memcpy(&cells[first + cell], &value, sizeof(value))
            first += size


def ticks_to_datetimes(int64_t[::1] cells, int64_t origin, bint up):
    """Overwrite half ticks, counted from `origin` whole ticks, with whole ticks or NaT."""
    if cells.shape[0]:
        with nogil:
            overwrite_with_datetimes(&cells[0], cells.shape[0], origin, up)


def next_grid(const double[:] values, const int64_t[::1] grids, Py_ssize_t place, double noise):
    """Move on through `grids` whenever a value is further than `noise` from the one at `place`.

    Returns the place reached. No value times a grid may pass 2**52.
    """
    cdef Py_ssize_t row
    cdef double size
    with nogil:
        for row in range(values.shape[0]):
            size = fabs(values[row])
            if size == <double><int64_t>size:
                continue
            while place < grids.shape[0] and (
                fabs(<double><int64_t>nearest(size, grids[place]) / grids[place] - size) > noise
            ):
                place += 1
    return place


def mark_long(const double[:] values, int digits, uint8_t[::1] marks):
    """Mark the values that are no decimals of `digits` places, or have too many to be sure."""
    cdef Py_ssize_t row
    cdef int64_t scale = POWERS[digits]
    cdef double size
    with nogil:
        for row in range(values.shape[0]):
            size = fabs(values[row])
            marks[row] = size != floor(size) and not is_on_grid(
                size, round_grid(size, 1, scale) or scale
            )
