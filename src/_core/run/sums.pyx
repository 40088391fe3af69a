"""Columns of the sums of sums.pxd, as rows of four integers."""

from libc.math cimport ldexp
from libc.stdint cimport uint64_t

SUM_WORDS = sizeof(Sum) // sizeof(uint64_t)


def add_sums(uint64_t[:, ::1] totals, const uint64_t[:, ::1] parts):
    """Add each part to its total."""
    cdef Py_ssize_t row
    with nogil:
        for row in range(totals.shape[0]):
            add_sum(<Sum*> &totals[row, 0], <const Sum*> &parts[row, 0])


def read_sums(const uint64_t[:, ::1] totals, double[::1] out):
    """Fill `out` with the totals as floats."""
    cdef Py_ssize_t row
    cdef const Sum* total
    cdef double units
    cdef int digit
    with nogil:
        for row in range(totals.shape[0]):
            total, units = <const Sum*> &totals[row, 0], 0
            for digit in reversed(range(PLACES)):
                units = ldexp(units, -PLACE_BITS) + total.digits[digit]
            out[row] = ldexp(units, PLACE_BITS * <int> total.place - BIAS)
