"""Foremost journeys by a heap (Bui-Xuan, Ferreira and Jarry, Algorithm 1).

Most arcs are settled without a look at their windows: either they are dead, and so are all that
follow them, or their head has been reached too early to improve.
"""

from libc.stdint cimport int32_t, int64_t
from libc.stdlib cimport free

from journeys._core.base.heap cimport Entry, Heap, pop, push
from journeys._core.base.types cimport Query, Window, prefetch
from journeys._core.index.indexes cimport ArcIndex
from journeys._core.index.windows cimport Arc, Arcs, next_window, period_start, prefetch_windows
from journeys._core.run.kernel cimport Kernel, ends_search, start_of


cdef class HeapSearch(Kernel):
    """The earliest arrival at each node. It takes no bound on hops."""

    cdef Arcs graph
    cdef Heap heap

    def __cinit__(self, ArcIndex index not None):
        self.graph = index.graph

    def __dealloc__(self):
        free(self.heap.entries)

    cdef int search(self, const Query* query) except -1 nogil:
        cdef Arcs graph = self.graph
        cdef int64_t* arrival = self.value
        cdef int64_t shift, soonest, time
        cdef int32_t head
        cdef Entry ready
        cdef Window window
        cdef const Arc* arc
        cdef const Arc* end
        self.heap.count = 0
        for seed in range(self.seed_count):
            arrival[self.seeds[seed].node] = start_of(self, query, seed)
            push(&self.heap, start_of(self, query, seed), self.seeds[seed].node)
        while self.heap.count:
            ready = pop(&self.heap)
            if ready.time > arrival[ready.node]:
                continue
            if ends_search(self, query, ready.node):
                break
            if self.heap.count:
                prefetch_windows(&graph, self.heap.entries[0].node)
            arc = graph.arcs + graph.first_arc[ready.node]
            end = graph.arcs + graph.first_arc[ready.node + 1]
            self.spend(end - arc + 4)
            shift = period_start(&graph, ready.time)
            soonest = ready.time + graph.least_delay
            while arc < end and arc.last_departure >= ready.time:
                head = arc.head
                if arrival[head] > soonest:
                    window = next_window(&graph, arc, ready.time, shift)
                    time = max(ready.time, window.first) + window.delay
                    if time < arrival[head] and time <= query.end:
                        arrival[head] = time
                        push(&self.heap, time, head)
                        prefetch(graph.arcs + graph.first_arc[head])
                        if query.tracing:
                            self.best[head] = self.add_label(
                                self.best[ready.node], head, window.first, window.last, window.delay
                            )
                arc += 1
        return 0
