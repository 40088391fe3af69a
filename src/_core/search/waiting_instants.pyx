"""Journeys over instants with a bound on each wait, in near-linear time.

The problem is that of Bentert, Himmel, Nichterlein and Niedermeier (2020). An earlier arrival is no
longer better, so the search visits legs rather than nodes. A leg leads on to a range of its head's
legs, and a union-find structure skips those of them that have been visited. Breadth first, each leg
gets its fewest hops. Taken from the source's last leg to its first, each gets its latest departure.
"""

from libc.stdint cimport int32_t, int64_t
from libc.stdlib cimport free
from libc.string cimport memset

from journeys._core.base.heap cimport Entry, Heap, pop, push
from journeys._core.base.memory cimport allocate
from journeys._core.base.types cimport NONE, UNREACHED, Query
from journeys._core.index.departures cimport Departure, DepartureIndex, first_opening
from journeys._core.run.kernel cimport Kernel
from journeys._core.search.waiting_aims cimport EARLIEST, FASTEST, FEWEST, Aim, aim_of

cdef struct Visit:
    int32_t leg
    int32_t label


cdef class LegSearch(Kernel):
    """Minimises a `unit`: "time", "count" or "span". The last takes no bound on hops.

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
    cdef Heap departures  # The seeds, by the next departure to try, negated.

    def __cinit__(self, DepartureIndex index not None, str unit, int64_t max_wait, bint at_once):
        self.first_leg, self.legs, self.leg_count = index.first_window, index.windows, index.count
        self.aim = aim_of(unit)
        self.max_wait = max_wait
        self.at_once = at_once
        self.skip = <int32_t*> allocate(self.leg_count + 1, sizeof(int32_t))
        self.arrival = <int64_t*> allocate(self.nodes, sizeof(int64_t))
        self.queue = <Visit*> allocate(self.leg_count, sizeof(Visit))

    def __dealloc__(self):
        free(self.skip)
        free(self.arrival)
        free(self.queue)
        free(self.departures.entries)

    cdef int search(self, const Query* query) except -1 nogil:
        cdef int32_t node, leg
        cdef int64_t last = query.start if self.at_once else query.end
        cdef Entry entry
        self.query = query[0]
        memset(self.skip, 0, (self.leg_count + 1) * sizeof(int32_t))
        self.queued = self.departures.count = 0
        for seed in range(self.seed_count):
            node = self.seeds[seed].node
            self.value[node] = query.start if self.aim == EARLIEST else 0
            self.arrival[node] = -UNREACHED  # No return can tie with staying.
            if self.aim == FASTEST:
                self.offer_before(seed, self.first_from(node, last + 1))
            else:
                self.enqueue(node, self.first_from(node, query.start), last, seed)
        if self.aim != FASTEST:
            return self.spread(query.start)
        while self.departures.count:
            entry = pop(&self.departures)
            node = self.seeds[entry.node].node
            leg = self.first_from(node, -entry.time)
            self.enqueue(node, leg, -entry.time, entry.node)
            self.spread(-entry.time)
            self.offer_before(entry.node, leg)
        return 0

    cdef inline int32_t first_from(self, int32_t node, int64_t time) noexcept nogil:
        return first_opening(self.legs, self.first_leg, node, time)

    cdef inline int offer_before(self, int32_t seed, int32_t leg) except -1 nogil:
        if leg > self.first_leg[self.seeds[seed].node]:
            if self.legs[leg - 1].first >= self.query.start:
                push(&self.departures, -self.legs[leg - 1].first, seed)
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
        if value > self.value[node]:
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
