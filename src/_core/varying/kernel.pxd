from libc.stdint cimport int32_t, int64_t

from journeys._core.base.types cimport Query
from journeys._core.run.records cimport Branch, Figures, Stop
from journeys._core.varying.shifts cimport Leg, Shifter

# What is known of the journey that ends in a label.
cdef struct Trail:
    double near  # The departure of its first leg or, against time, the arrival of its last.
    double far  # The time at its other end.
    int32_t hops
    int32_t next_hop
    bint waits  # Between two legs.
    bint rises  # Some delay on it jumps upward.


cdef class DelayKernel(Shifter):
    cdef bint may_fail
    cdef Query explored
    cdef Trail* trails
    cdef Stop* stops
    cdef Py_ssize_t trail_count, trail_room, stop_count, stop_room

    cdef list listed(self, int32_t label)
    cdef bint shares_searches(self) noexcept nogil
    cdef bint is_wait(self, double arrival, double departure) noexcept nogil
    cdef int find(self, const Query* query) except -1 nogil
    cdef int32_t label_of(self, const Query* query, int32_t node) except -2 nogil
    cdef Leg leg_of(self, int32_t label) noexcept nogil
    cdef int plan(self, int32_t label) except -1 nogil
    cdef Trail* trail_of(self, int32_t label) except NULL nogil
    cdef int describe(
        self, const Query* query, int32_t node, bint paths, Figures* out
    ) except -1 nogil
    cdef int add_stops(self, int32_t source) except -1 nogil
