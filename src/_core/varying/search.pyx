"""Foremost journeys with free waiting (Orda and Rom, algorithm UW1), by a heap or by hop layers.

With the best wait included, no delay lets a later departure arrive sooner, so Dijkstra's and
Bellman and Ford's arguments hold. The cost is that of fetching breakpoints from memory: each arc
guesses the place of its breakpoint, and the next node's are fetched ahead.
"""

from libc.stdint cimport int32_t, int64_t
from libc.stdlib cimport free

from journeys._core.base.heap cimport Entry, pop, push
from journeys._core.base.memory cimport allocate
from journeys._core.base.types cimport MANY_HOPS, NONE, UNREACHED, Query, prefetch
from journeys._core.run.kernel cimport start_of
from journeys._core.varying.delays cimport (
    Curve, crossing, guess, key_of, rising_arrival, slack, time_of,
)
from journeys._core.varying.index cimport Arc, DelayIndex


cdef inline double reach(DelayIndex graph, const Arc* arc, double ready) noexcept nogil:
    cdef Curve curve = graph.arc_curve(arc)
    cdef double time = rising_arrival(&curve, ready)
    if graph.mirrored:
        # A latest departure is often a jump, which must not be missed by rounding.
        curve = graph.link_curve(arc.link)
        time = -crossing(&curve, -time).time
    # Far from zero a delay can vanish in rounding, but time must not run backwards.
    return max(time, ready)


cdef inline void fetch_ahead(
    DelayIndex graph, Entry entry, const int64_t* arrival
) noexcept nogil:
    cdef Py_ssize_t place
    cdef double shift
    cdef Curve curve
    cdef const Arc* arc = graph.arcs + graph.first_arc[entry.node]
    cdef const Arc* end = graph.arcs + graph.first_arc[entry.node + 1]
    while arc < end:
        if arrival[arc.head] > entry.time:
            curve = graph.arc_curve(arc)
            place = guess(&curve, time_of(entry.time), &shift)
            prefetch(curve.points + place)
            prefetch(curve.points + place + 1)
        arc += 1


cdef class DelaySearch(DelayKernel):
    """The earliest arrival at each node. It takes no bound on hops."""

    def __dealloc__(self):
        free(self.heap.entries)

    cdef int find(self, const Query* query) except -1 nogil:
        self.restart(self.value, query)
        return self.spread(self.graph, self.value, query.end, query.target, query.tracing)

    cdef int restart(self, int64_t* arrival, const Query* query) except -1 nogil:
        cdef int32_t node
        for node in range(self.nodes):
            arrival[node] = UNREACHED
        self.heap.count = 0
        for seed in range(self.seed_count):
            arrival[self.seeds[seed].node] = start_of(self, query, seed)
            push(&self.heap, start_of(self, query, seed), self.seeds[seed].node)
        return self.spend(self.nodes // 16)

    cdef int spread(
        self, DelayIndex graph, int64_t* arrival, int64_t end, int32_t target, bint tracing
    ) except -1 nogil:
        # From the nodes on the heap.
        cdef Entry ready
        cdef double now
        cdef int64_t soonest, time
        cdef const Arc* arc
        cdef const Arc* last
        while self.heap.count:
            ready = pop(&self.heap)
            if ready.time > arrival[ready.node]:
                continue
            if ready.node == target:
                break
            if self.heap.count:
                fetch_ahead(graph, self.heap.entries[0], arrival)
            arc = graph.arcs + graph.first_arc[ready.node]
            last = graph.arcs + graph.first_arc[ready.node + 1]
            self.spend(4 * (last - arc) + 4)
            now = time_of(ready.time)
            soonest = key_of(now + graph.least_delay)
            while arc < last:
                if arrival[arc.head] > soonest:
                    time = key_of(reach(graph, arc, now))
                    if time < arrival[arc.head] and time <= end:
                        arrival[arc.head] = time
                        push(&self.heap, time, arc.head)
                        prefetch(graph.arcs + graph.first_arc[arc.head])
                        prefetch(graph.arcs + graph.first_arc[arc.head] + 2)
                        if tracing:
                            self.best[arc.head] = self.add_label(
                                self.best[ready.node], arc.head, time, 0, arc.link
                            )
                arc += 1
        return 0


cdef class DelayLayers(DelaySearch):
    """The earliest arrival with each number of hops. The value is that, or else the fewest hops."""

    def __cinit__(self, index, max_wait, budget, may_fail, arrival_first, fewest_hops, *_):
        self.arrival_first, self.fewest_hops = arrival_first, fewest_hops
        self.visits = <Visit*> allocate(self.nodes, sizeof(Visit))
        self.starts = <Start*> allocate(self.nodes, sizeof(Start))
        self.improved = <int32_t*> allocate(self.nodes, sizeof(int32_t))

    def __dealloc__(self):
        free(self.visits)
        free(self.starts)
        free(self.improved)

    cdef bint counts_hops(self, const Query* query) noexcept nogil:
        return self.fewest_hops or not self.arrival_first or query.max_hops < MANY_HOPS

    cdef int find(self, const Query* query) except -1 nogil:
        return self.climb(query, self.value)

    cdef int climb(self, const Query* query, int64_t* value) except -1 nogil:
        cdef int32_t node, layer = 0, count = self.seed_count, place
        cdef Visit* visit
        for node in range(self.nodes):
            self.visits[node].layer = NONE
        for place in range(count):
            node = self.improved[place] = self.seeds[place].node
            self.visits[node].arrival = time_of(start_of(self, query, place))
            self.visits[node].layer, self.visits[node].label = 0, place
        while count:
            for place in range(count):
                node = self.improved[place]
                visit = self.visits + node
                self.starts[place] = Start(visit.arrival, node, visit.label)
                if self.arrival_first or value[node] == UNREACHED:
                    value[node] = key_of(visit.arrival) if self.arrival_first else layer
                    if query.tracing:
                        self.best[node] = visit.label
            if layer == min(query.max_hops, self.nodes):
                break
            if query.target != NONE and not self.arrival_first:
                if value[query.target] != UNREACHED:
                    break
            layer += 1
            self.spend(count)
            count = self.extend(query, count, layer)
        return 0

    cdef int32_t extend(self, const Query* query, int32_t count, int32_t layer) except -1 nogil:
        cdef int32_t improved = 0, label
        cdef Py_ssize_t place, row
        cdef double time, end = time_of(query.end)
        cdef const int64_t* first_arc = &self.graph.first_arc[0]
        cdef Start start
        cdef Visit* visit
        cdef const Arc* arc
        for place in range(count):
            start = self.starts[place]
            if query.target != NONE and self.visits[query.target].layer != NONE:
                end = min(end, self.visits[query.target].arrival)
            for row in range(first_arc[start.node], first_arc[start.node + 1]):
                arc = self.graph.arcs + row
                visit = self.visits + arc.head
                self.spend(4)
                if visit.layer != NONE and visit.arrival <= start.time:
                    continue
                time = reach(self.graph, arc, start.time)
                if time > end or (visit.layer != NONE and time >= visit.arrival):
                    continue
                # A gain within the tolerance is not worth a hop.
                if NONE < visit.layer < layer:
                    if time >= visit.arrival - slack(self.graph.scale, time):
                        continue
                label = NONE
                if query.tracing:
                    label = self.add_label(start.label, arc.head, key_of(time), 0, arc.link)
                if visit.layer != layer:
                    self.improved[improved] = arc.head
                    improved += 1
                visit[0] = Visit(time, layer, label)
        return improved
