# A route is trips that make the same calls, none of which leaves or arrives before an earlier one.

from libc.stdint cimport int32_t, int64_t

from journeys._core.index.indexes cimport ArcIndex, Index


# One row of every trip of a route.
cdef struct Call:
    int32_t tail
    int32_t head
    int32_t board
    int32_t alight

cdef struct Times:
    int64_t departure
    int64_t arrival

cdef struct Route:
    const Call* calls
    Times* times  # Trip by trip, and within a trip call by call.
    int32_t call_count
    int32_t trip_count
    Py_ssize_t calls_before  # Those of all earlier routes.

cdef struct Boarding:
    int32_t route
    int32_t call


# Its nodes are the stops, and then each stop again as reached on foot.
cdef class RouteIndex(Index):
    cdef int32_t stops
    cdef Route* routes
    cdef readonly Py_ssize_t route_count
    cdef Py_ssize_t call_count
    cdef Times* times
    cdef Boarding* boardings
    cdef Py_ssize_t* first_boarding  # By stop.
    cdef ArcIndex links, walks
    cdef const int64_t[::1] waits

    cdef int list_boardings(self) except -1 nogil
