"""Shortest journeys from many sources in one pass, a byte of hops for each."""

from libc.stdint cimport int32_t, int64_t, uint8_t
from libc.string cimport memchr, memset

from journeys._core.lanes.flow cimport cell_of, cell_or_blank, live_cell
from journeys._core.lanes.lanes cimport Lanes
from journeys._core.lanes.parcels cimport accept_hops, offer_hops
from journeys._core.lanes.vectors cimport LINE, MANY, NO_HOPS, read_hops, spread_hops


cdef class HopLanes(Lanes):
    """The fewest hops to each node, unless one that matters exceeds a byte: see `saturated`."""

    cdef int32_t max_hops
    cdef uint8_t limit

    def __cinit__(self, _index, _level, _width, int32_t max_hops):
        self.max_hops = max_hops
        self.limit = max_hops if max_hops < MANY else NO_HOPS
        self.counts_hops = True

    cdef size_t begin(self) except 0 nogil:
        self.load = (self.count + LINE - 1) // LINE * LINE
        return self.load

    cdef void clear(self, char* cell) noexcept nogil:
        memset(cell, NO_HOPS, self.batch.stride)

    cdef int seed(self, int32_t source, int32_t home, Py_ssize_t lane) except -1 nogil:
        live_cell(self, source)[lane] = live_cell(self, home)[lane] = 0
        return 0

    cdef int spread(self) except -1 nogil:
        return spread_hops(self.level, self.batch)

    cdef bint offer(
        self, const char* carried, int32_t head, int64_t arrival, char* parcel
    ) noexcept nogil:
        cdef uint8_t* known = <uint8_t*> cell_or_blank(self, head)
        return offer_hops(
            self.level, <const uint8_t*> carried, known, <uint8_t*> parcel, self.load, self.limit
        )

    cdef int accept(self, char* parcel, int32_t node, int64_t time) except -1 nogil:
        cdef uint8_t* cell = <uint8_t*> live_cell(self, node)
        return accept_hops(self.level, <uint8_t*> parcel, cell, self.load)

    cdef int finish(self) except -1 nogil:
        cdef int32_t node
        for node in range(self.nodes if self.max_hops >= MANY else 0):
            if self.batch.live[node] and memchr(cell_of(self, node), MANY, self.count):
                self.saturated = True
                break
        return 0

    cdef void read_node(self, int32_t node, int64_t* row) noexcept nogil:
        cdef uint8_t limit = min(self.max_hops, MANY - 1)
        read_hops(self.level, <uint8_t*> cell_of(self, node), self.count, limit, row)
