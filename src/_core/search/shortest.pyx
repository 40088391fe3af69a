"""Layers of hops over arcs (Bui-Xuan, Ferreira and Jarry, Algorithms 2 and 3)."""

from libc.stdint cimport int32_t, int64_t

from journeys._core.base.types cimport NONE, Window
from journeys._core.index.indexes cimport ArcIndex
from journeys._core.index.windows cimport Arc, Arcs, next_window, period_start
from journeys._core.search.layers cimport Layers, Visit, improve


cdef class LayerSearch(Layers):
    """A node tries the next window of each of its arcs."""

    cdef Arcs graph

    def __cinit__(self, ArcIndex index not None, _):
        self.graph = index.graph

    cdef int scan(
        self, const Visit* visits, Py_ssize_t count, int64_t latest, bint tracing
    ) except -1 nogil:
        cdef Py_ssize_t visit
        for visit in range(count):
            self.scan_arcs(visits[visit], latest, tracing)
        return 0

    cdef inline int scan_arcs(self, Visit ready, int64_t latest, bint tracing) except -1 nogil:
        cdef Arcs graph = self.graph
        cdef const Arc* arc = graph.arcs + graph.first_arc[ready.node]
        cdef const Arc* end = graph.arcs + graph.first_arc[ready.node + 1]
        cdef int64_t* arrival = self.arrival
        cdef int64_t time, shift = period_start(&graph, ready.time)
        cdef int64_t soonest = ready.time + graph.least_delay
        cdef int32_t head, label = NONE
        cdef Window window
        self.spend(end - arc + 4)
        while arc < end and arc.last_departure >= ready.time:
            head = arc.head
            if arrival[head] > soonest:
                window = next_window(&graph, arc, ready.time, shift)
                time = max(ready.time, window.first) + window.delay
                if time < arrival[head] and time <= latest:
                    if tracing:
                        label = self.add_label(
                            ready.label, head, window.first, window.last, window.delay
                        )
                    improve(self, head, time, label)
            arc += 1
        return 0
