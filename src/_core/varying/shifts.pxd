from libc.stdint cimport int32_t, int64_t

from journeys._core.run.kernel cimport Kernel
from journeys._core.varying.delays cimport Curve
from journeys._core.varying.index cimport DelayIndex

cdef struct Leg:
    double departure
    double arrival
    int32_t link
    int32_t tail
    int32_t head

# A search through one link's delay for the departures that arrive in [early, late].
cdef struct Scan:
    Curve curve
    double ready
    double until
    double early
    double late
    double shift
    Py_ssize_t place
    double first  # The stretch of departures that was found last.
    double last


cdef class Shifter(Kernel):
    cdef DelayIndex graph
    cdef double max_wait
    cdef int64_t budget, steps
    cdef Leg* legs
    cdef Scan* scans
    cdef Py_ssize_t leg_count, leg_room, scan_room

    cdef int shift_waits(self, double ready, double due) except -1 nogil
    cdef int solve(self, double ready, double due, double wait) except -1 nogil
    cdef Py_ssize_t postpone(self) except -2 nogil
    cdef void begin_scan(
        self, Py_ssize_t leg, double ready, double early, double late
    ) noexcept nogil
    cdef int advance(self, Scan* scan) except -1 nogil
