from libc.stdint cimport int32_t, int64_t, uint8_t


# Rows stand trip by trip, and go by their place in that order.
cdef class RideIndex:
    cdef const int64_t[::1] first_boarding  # By node: a position in `boardings`.
    cdef const int64_t[::1] boardings  # The places at which one may get on, by node and time.
    cdef const int32_t[::1] head
    cdef const int64_t[::1] departure, arrival, row
    cdef const uint8_t[::1] alight, goes_on

    cdef Py_ssize_t next_boarding(self, int32_t node, int64_t time) noexcept nogil
