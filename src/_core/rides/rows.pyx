"""The rows of trips, by where and when one can get on."""

from libc.stdint cimport int32_t, int64_t

from journeys._core.base.signals cimport listen_at
from journeys._core.base.types cimport NONE


cdef class RideIndex:
    """The arrays of rows.pxd."""

    def __init__(self, first_boarding, boardings, head, departure, arrival, alight, goes_on, row):
        self.first_boarding, self.boardings, self.head = first_boarding, boardings, head
        self.departure, self.arrival, self.row = departure, arrival, row
        self.alight, self.goes_on = alight, goes_on

    def find(
        self,
        const int32_t[::1] tail,
        const int32_t[::1] head,
        const int64_t[::1] departure,
        const int64_t[::1] arrival,
        int64_t[::1] out,
    ):
        """For each leg, the first row by which one can board a trip that makes it, or -1."""
        cdef Py_ssize_t leg, position, place
        with nogil:
            for leg in range(out.shape[0]):
                out[leg], position = NONE, self.next_boarding(tail[leg], departure[leg])
                while out[leg] == NONE and position < self.first_boarding[tail[leg] + 1]:
                    place = self.boardings[position]
                    if self.departure[place] != departure[leg]:
                        break
                    if sets_down(self, place, head[leg], arrival[leg]):
                        out[leg] = self.row[place]
                    position += 1
                listen_at(leg)

    cdef Py_ssize_t next_boarding(self, int32_t node, int64_t time) noexcept nogil:
        cdef Py_ssize_t middle, low = self.first_boarding[node]
        cdef Py_ssize_t high = self.first_boarding[node + 1]
        while low < high:
            middle = (low + high) // 2
            if self.departure[self.boardings[middle]] < time:
                low = middle + 1
            else:
                high = middle
        return low


cdef bint sets_down(RideIndex rides, Py_ssize_t place, int32_t node, int64_t time) noexcept nogil:
    while rides.arrival[place] <= time:
        if rides.arrival[place] == time and rides.head[place] == node and rides.alight[place]:
            return True
        if not rides.goes_on[place]:
            break
        place += 1
    return False
