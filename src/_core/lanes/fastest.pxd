from libc.stdint cimport int64_t

from journeys._core.lanes.lanes cimport Lanes


cdef class DepartureLanes(Lanes):
    cdef bint timed
    cdef Py_ssize_t slots  # The lanes of a cell, with those that only fill its last line.
    cdef int64_t longest  # The grains that no duration exceeds.
    cdef double numerator, denominator  # Of a grain in the unit of `read`; 0 for half ticks.

    cdef void fill(
        self, char* cell, Py_ssize_t begin, Py_ssize_t count, int64_t value
    ) noexcept nogil
