"""The earliest return to the source, in one search by a heap.

On an undirected graph the way back may not be the way out. Each node therefore keeps its two
earliest arrivals that left the source by different links: whichever link leads back, one of the
two did not leave by it.
"""

from libc.stdint cimport int32_t, int64_t
from libc.stdlib cimport free

from journeys._core.base.heap cimport Entry, Heap, pop, push
from journeys._core.base.memory cimport allocate
from journeys._core.base.types cimport NONE, ROOT, UNREACHED, Query, Window
from journeys._core.index.indexes cimport ArcIndex
from journeys._core.index.windows cimport Arc, Arcs, next_window, period_start
from journeys._core.run.kernel cimport Kernel

cdef struct Visit:
    int64_t time
    int32_t way_out  # The node after the source, or NONE where it does not matter.
    int32_t label

cdef struct Visits:
    Visit earliest[2]
    int32_t settled


cdef class RoundSearch(Kernel):
    """After `trace`, `returned` is the label of the round journey, or -1, and `arrival` its end.

    `owner` gives the graph's node behind each node of the index.
    """

    cdef Arcs graph
    cdef const int32_t[::1] owner
    cdef bint undirected
    cdef Heap heap
    cdef Visits* visits
    cdef readonly int32_t returned
    cdef readonly int64_t arrival

    def __cinit__(self, ArcIndex index not None, const int32_t[::1] owner, bint undirected):
        self.graph = index.graph
        self.owner = owner
        self.undirected = undirected
        self.visits = <Visits*> allocate(self.nodes, sizeof(Visits))

    def __dealloc__(self):
        free(self.heap.entries)
        free(self.visits)

    cdef int search(self, const Query* query) except -1 nogil:
        cdef Py_ssize_t node
        cdef Entry ready
        cdef Visits* visits
        for node in range(self.nodes):
            visits = self.visits + node
            visits.earliest[0] = visits.earliest[1] = Visit(UNREACHED, NONE, NONE)
            visits.settled = 0
        self.returned, self.arrival = NONE, UNREACHED
        self.heap.count = 0
        self.scan(query, query.source, Visit(query.start, NONE, ROOT))
        while self.heap.count:
            ready = pop(&self.heap)
            if ready.time >= self.arrival:
                break
            visits = self.visits + ready.node
            if visits.settled < 2 and visits.earliest[visits.settled].time == ready.time:
                visits.settled += 1
                self.scan(query, ready.node, visits.earliest[visits.settled - 1])
        return 0

    cdef int scan(self, const Query* query, int32_t node, Visit visit) except -1 nogil:
        cdef const Arc* arc = self.graph.arcs + self.graph.first_arc[node]
        cdef const Arc* end = self.graph.arcs + self.graph.first_arc[node + 1]
        cdef int64_t shift = period_start(&self.graph, visit.time)
        cdef Window window
        cdef Visit onward = visit
        self.spend(end - arc + 4)
        while arc < end and arc.last_departure >= visit.time:
            window = next_window(&self.graph, arc, visit.time, shift)
            onward.time = max(visit.time, window.first) + window.delay
            if node == query.source and self.undirected:
                onward.way_out = self.owner[arc.head]
            if onward.time <= query.end and onward.time < self.arrival:
                if self.owner[arc.head] != query.home:
                    self.offer(query, arc.head, onward, &window)
                elif visit.way_out != self.owner[node]:
                    self.arrival = onward.time
                    self.returned = self.follow(query, visit.label, arc.head, &window)
            arc += 1
        return 0

    cdef inline int offer(
        self, const Query* query, int32_t node, Visit visit, const Window* window
    ) except -1 nogil:
        cdef Visit* kept = self.visits[node].earliest
        if visit.time >= kept[visit.way_out != kept[0].way_out].time:
            return 0
        visit.label = self.follow(query, visit.label, node, window)
        if visit.time >= kept[0].time:
            kept[1] = visit
        else:
            if visit.way_out != kept[0].way_out:
                kept[1] = kept[0]
            kept[0] = visit
        return push(&self.heap, visit.time, node)

    cdef inline int32_t follow(
        self, const Query* query, int32_t parent, int32_t node, const Window* window
    ) except -1 nogil:
        if not query.tracing:
            return ROOT
        return self.add_label(parent, node, window.first, window.last, window.delay)
