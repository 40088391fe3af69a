"""Journeys over instants with a bound on each wait, in near-linear time.

The problem is that of Bentert, Himmel, Nichterlein and Niedermeier (2020). An earlier arrival is no
longer better, so the search visits legs rather than nodes. A leg leads on to a range of its head's
legs, and a union-find structure skips those of them that have been visited. Breadth first, each leg
gets its fewest hops. Taken from the source's last leg to its first, each gets its latest departure.
"""

from libc.stdint cimport int32_t, int64_t
from libc.stdlib cimport free
from libc.string cimport memset

from journeys._core.base.memory cimport allocate
from journeys._core.base.types cimport NONE, ROOT, UNREACHED, Query
from journeys._core.index.departures cimport Departure, DepartureIndex
from journeys._core.run.kernel cimport Kernel

cdef enum Aim:
    EARLIEST
    FEWEST
    FASTEST

cdef struct Visit:
    int32_t leg
    int32_t label


cdef class LegSearch(Kernel):
    """Optimises `field`: "arrival", "hops" or "duration". The last takes no bound on hops.

    With `at_once`, the first leg leaves exactly at the start.
    """

    cdef const int32_t* first_leg
    cdef const Departure* legs
    cdef Py_ssize_t leg_count
    cdef Aim aim
    cdef int64_t max_wait
    cdef bint at_once
    cdef Query query
    cdef int32_t* skip  # By leg: 0 if unvisited, or else how many legs from here on are visited.
    cdef int64_t* arrival  # By node: that of its best journey.
    cdef Visit* queue
    cdef Py_ssize_t queued

    def __cinit__(self, DepartureIndex index not None, str field, int64_t max_wait, bint at_once):
        self.first_leg, self.legs, self.leg_count = index.first_window, index.windows, index.count
        self.aim = {"arrival": EARLIEST, "hops": FEWEST, "duration": FASTEST}[field]
        self.max_wait = max_wait
        self.at_once = at_once
        self.skip = <int32_t*> allocate(self.leg_count + 1, sizeof(int32_t))
        self.arrival = <int64_t*> allocate(self.nodes, sizeof(int64_t))
        self.queue = <Visit*> allocate(self.leg_count, sizeof(Visit))

    def __dealloc__(self):
        free(self.skip)
        free(self.arrival)
        free(self.queue)

    cdef int search(self, const Query* query) except -1 nogil:
        cdef Py_ssize_t leg, begin = self.first_leg[query.source]
        cdef Py_ssize_t end = self.first_leg[query.source + 1]
        cdef int64_t last = query.start if self.at_once else query.end
        self.query = query[0]
        memset(self.skip, 0, (self.leg_count + 1) * sizeof(int32_t))
        self.value[query.source] = query.start if self.aim == EARLIEST else 0
        self.queued = 0
        while begin < end and self.legs[begin].first < query.start:
            begin += 1
        if self.aim != FASTEST:
            self.enqueue(query.source, begin, last, ROOT)
            return self.spread(query.start)
        for leg in range(end - 1, begin - 1, -1):
            if self.legs[leg].first <= last:
                self.enqueue(query.source, leg, self.legs[leg].first, ROOT)
                self.spread(self.legs[leg].first)
        return 0

    cdef int spread(self, int64_t departure) except -1 nogil:
        cdef Py_ssize_t layer_end, position = 0
        cdef int32_t hops = 0
        cdef int64_t arrival
        cdef Visit visit
        cdef const Departure* leg
        while position < self.queued and hops < self.query.max_hops:
            hops += 1
            layer_end = self.queued
            while position < layer_end:
                visit = self.queue[position]
                leg = self.legs + visit.leg
                arrival = leg.first + leg.delay
                self.consider(leg.head, departure, arrival, hops, visit.label)
                self.enqueue(leg.head, leg.onward, arrival + self.max_wait, visit.label)
                position += 1
                self.spend(16)
            if self.aim == FEWEST and self.query.target != NONE:
                if self.value[self.query.target] != UNREACHED:
                    break
        self.queued = 0
        return self.spend(1)

    cdef inline void consider(
        self, int32_t node, int64_t departure, int64_t arrival, int32_t hops, int32_t label
    ) noexcept nogil:
        cdef int64_t value = arrival - departure
        if self.aim != FASTEST:
            value = arrival if self.aim == EARLIEST else hops
        if node == self.query.source or value > self.value[node]:
            return
        if value < self.value[node] or arrival < self.arrival[node]:
            self.value[node] = value
            self.arrival[node] = arrival
            if self.query.tracing:
                self.best[node] = label
                self.leave[node] = departure

    cdef inline int enqueue(
        self, int32_t node, Py_ssize_t leg, int64_t last, int32_t parent
    ) except -1 nogil:
        # The node's unvisited legs from `leg` on that leave by `last`.
        cdef Py_ssize_t end = self.first_leg[node + 1]
        cdef int32_t label = NONE
        cdef const Departure* onward
        leg = next_unvisited(self.skip, leg)
        while leg < end and self.legs[leg].first <= last:
            onward = self.legs + leg
            self.skip[leg] = 1
            if onward.first + onward.delay <= self.query.end:
                if self.query.tracing:
                    label = self.add_label(
                        parent, onward.head, onward.first, onward.first, onward.delay
                    )
                self.queue[self.queued] = Visit(leg, label)
                self.queued += 1
            leg = next_unvisited(self.skip, leg + 1)
        return 0


cdef inline Py_ssize_t next_unvisited(int32_t* skip, Py_ssize_t leg) noexcept nogil:
    while skip[leg]:
        skip[leg] += skip[leg + skip[leg]]
        leg += skip[leg]
    return leg
