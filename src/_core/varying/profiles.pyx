"""The distance to every node for every departure time (Orda and Rom, algorithm UW2).

Nodes are taken by their least distance, and again when their profile falls anywhere. A pass takes
each only so often, and after as many passes as there are nodes nothing but rounding can be left,
so the search ends whatever the slopes. Where hops count, the search goes by hop layers instead.
"""

from libc.math cimport INFINITY, fabs
from libc.stdint cimport int32_t, int64_t
from libc.stdlib cimport free, realloc
from libc.string cimport memcpy

from journeys._core.base.heap cimport pop, push
from journeys._core.base.memory cimport allocate, checked, zeroed
from journeys._core.base.types cimport MANY_HOPS, NONE, UNREACHED, Query
from journeys._core.varying.delays cimport Curve, Point, delay_between, key_of, slack, time_of
from journeys._core.varying.functions cimport Function, compose, envelope
from journeys._core.varying.index cimport Arc
from journeys._core.varying.search cimport DelayLayers

cdef enum:
    TURNS_A_PASS = 64
    ATTEMPTS = 12

cdef struct Node:
    Function profile
    Function layered  # The profile when the current hop layer began.
    double least
    double most
    double departure  # Of its fastest journey.
    int32_t hops  # That journey needs no more.
    int32_t turns
    bint changed


cdef int assign(Function* out, const Function* function) except -1 nogil:
    cdef Py_ssize_t size = function.count * sizeof(Point)
    out.points = <Point*> checked(realloc(out.points, size))
    memcpy(out.points, function.points, size)
    out.count = function.count
    return 0


class TooLarge(Exception):
    """The profiles have more breakpoints than the budget."""


cdef class ProfileSearch(DelayLayers):
    """The least duration to each node. No delay changes after `horizon`, unless they repeat."""

    cdef Node* states
    cdef int64_t* arrival
    cdef Function candidate, merged
    cdef double horizon
    cdef int64_t size, most_points
    cdef int32_t layer

    def __cinit__(
        self, index, max_wait, budget, may_fail, arrival_first, fewest_hops, horizon, most_points
    ):
        self.horizon, self.most_points = horizon, most_points
        self.states = <Node*> zeroed(self.nodes, sizeof(Node))
        self.arrival = <int64_t*> allocate(self.nodes, sizeof(int64_t))

    def __dealloc__(self):
        cdef int32_t node
        for node in range(self.nodes if self.states else 0):
            free(self.states[node].profile.points)
            free(self.states[node].layered.points)
        free(self.states)
        free(self.arrival)
        free(self.candidate.points)
        free(self.merged.points)

    def envelope_of(self, const int32_t[::1] nodes, bint to_any):
        """After a search, the bytes of the distance to all of some nodes, or to any; or none."""
        cdef Function greatest = Function(NULL, 0, 0)
        cdef Function merged = Function(NULL, 0, 0)
        cdef const Function* current = &self.states[nodes[0]].profile
        cdef const Function* other
        cdef Py_ssize_t row
        try:
            for row in range(1, nodes.shape[0]):
                other = &self.states[nodes[row]].profile
                if current.count == 0 or other.count == 0:
                    if not to_any:
                        return b""
                    current = current if current.count else other
                    continue
                envelope(current, other, 1 if to_any else -1, self.graph.scale, &merged)
                greatest, merged = merged, greatest
                current = &greatest
                self.spend(4 * current.count)
            if current.count == 0:
                return b""
            return (<char*> current.points)[:current.count * sizeof(Point)]
        finally:
            free(greatest.points)
            free(merged.points)

    cdef int find(self, const Query* query) except -1 nogil:
        cdef int32_t node
        cdef double start = time_of(query.start), end = time_of(query.end)
        cdef double last = start + self.graph.period
        cdef Point[2] ends
        cdef Function empty_journey = Function(&ends[0], 2, 2)
        cdef Node* state
        if self.graph.period == 0:
            last = max(start, self.horizon)
            last += max(self.graph.least_delay, 8 * slack(self.graph.scale, last))
        for node in range(self.nodes):
            state = self.states + node
            state.profile.count, state.changed, state.hops = 0, False, NONE
            state.least = state.most = INFINITY
        ends[0], ends[1] = Point(start, 0), Point(max(start, min(last, end)), 0)
        self.size = self.heap.count = 0
        self.layer = 0
        for seed in range(self.seed_count):
            self.keep(self.seeds[seed].node, &empty_journey)
            self.choose(self.seeds[seed].node, INFINITY)
        if self.counts_hops(query):
            self.by_layers(query)
        else:
            self.by_passes(query)
        for node in range(self.nodes):
            if node != query.source:
                self.choose(node, end)
        return 0

    cdef int by_layers(self, const Query* query) except -1 nogil:
        cdef int32_t node, place, count
        cdef Node* state
        while self.layer < min(query.max_hops, self.nodes):
            count = self.heap.count = 0
            for node in range(self.nodes):
                state = self.states + node
                if state.changed:
                    self.choose(node, INFINITY if self.layer == 0 else time_of(query.end))
                    assign(&state.layered, &state.profile)
                    state.changed, self.improved[count] = False, node
                    count += 1
            if count == 0:
                break
            self.layer += 1
            self.spend(self.nodes)
            for place in range(count):
                node = self.improved[place]
                self.scan(query, node, &self.states[node].layered)
        return 0

    cdef int by_passes(self, const Query* query) except -1 nogil:
        cdef int32_t node, _pass
        cdef Node* state
        for _pass in range(self.nodes):
            self.heap.count = 0
            for node in range(self.nodes):
                self.states[node].turns = 0
                if self.states[node].changed:
                    push(&self.heap, key_of(self.states[node].least), node)
            if self.heap.count == 0:
                break
            while self.heap.count:
                node = pop(&self.heap).node
                state = self.states + node
                if state.changed and state.turns < TURNS_A_PASS:
                    state.changed = False
                    state.turns += 1
                    self.scan(query, node, &state.profile)
        return 0

    cdef int scan(self, const Query* query, int32_t node, const Function* profile) except -1 nogil:
        cdef Node* tail = self.states + node
        cdef Node* head
        cdef const Arc* arc
        cdef Curve curve
        cdef Py_ssize_t row
        cdef Point first = profile.points[0]
        if first.time + first.delay > time_of(query.end):
            return 0
        if query.target != NONE and self.value[query.target] != UNREACHED:
            if tail.least > time_of(self.value[query.target]):
                return 0
        for row in range(self.graph.first_arc[node], self.graph.first_arc[node + 1]):
            arc = self.graph.arcs + row
            head = self.states + arc.head
            self.spend(4 * (profile.count + head.profile.count + arc.count))
            if tail.least + self.graph.least_delay >= head.most:
                continue
            curve = self.graph.arc_curve(arc)
            compose(profile, &curve, &self.candidate)
            if head.profile.count == 0:
                self.keep(arc.head, &self.candidate)
            elif envelope(&head.profile, &self.candidate, 1, curve.scale, &self.merged):
                self.keep(arc.head, &self.merged)
            if arc.head == query.target:
                self.choose(arc.head, time_of(query.end))
        return 0

    cdef int keep(self, int32_t node, const Function* profile) except -1 nogil:
        cdef Node* state = self.states + node
        cdef Py_ssize_t row
        self.size += profile.count - state.profile.count
        if self.size > self.most_points:
            with gil:
                raise TooLarge()
        assign(&state.profile, profile)
        state.least, state.most, state.changed = INFINITY, 0, True
        for row in range(profile.count):
            state.least = min(state.least, profile.points[row].delay)
            state.most = max(state.most, profile.points[row].delay)
        return push(&self.heap, key_of(state.least), node)

    cdef void choose(self, int32_t node, double end) noexcept nogil:
        # The first departure that takes the least time and arrives by `end`.
        cdef Node* state = self.states + node
        cdef Point point, before = Point(0, 0), best = Point(0, INFINITY)
        cdef Py_ssize_t row
        cdef double near
        cdef bint late = False
        for row in range(state.profile.count):
            point = state.profile.points[row]
            late = point.time + point.delay > end
            if late and row == 0:
                break
            if late:
                # `end` has the tolerance added to it, which must not be spent on leaving later.
                end -= slack(self.graph.scale, end)
                point.delay = delay_between(
                    Point(before.time + before.delay, before.delay),
                    Point(point.time + point.delay, point.delay),
                    end,
                )
                point.time = end - point.delay
            if point.delay < best.delay - slack(self.graph.scale, fabs(point.time) + point.delay):
                best = point
            if late:
                break
            before = point
        if best.delay == INFINITY:
            return
        if self.fewest_hops and NONE < state.hops < self.layer:
            near = slack(self.graph.scale, fabs(best.time) + best.delay)
            if best.delay >= time_of(self.value[node]) - near:
                return
        state.departure, state.hops, self.value[node] = best.time, self.layer, key_of(best.delay)

    cdef int32_t label_of(self, const Query* query, int32_t node) except -2 nogil:
        # Steep slopes can magnify rounding until a jump is missed. Then leave a little sooner.
        cdef double leave = self.states[node].departure, due = leave + time_of(self.value[node])
        cdef double near = slack(self.graph.scale, max(fabs(leave), fabs(due))), early = 0
        cdef Query retraced = Query(
            0, key_of(INFINITY), query.source, query.source, node, MANY_HOPS, True
        )
        cdef int _attempt
        for _attempt in range(ATTEMPTS):
            self.label_count, self.trail_count = self.seed_count, 0
            retraced.start = max(key_of(leave - early), query.start)
            for seed in range(self.seed_count):
                self.best[self.seeds[seed].node], self.labels[seed].first = seed, retraced.start
            self.restart(self.arrival, &retraced)
            if self.counts_hops(query):
                retraced.max_hops = self.states[node].hops
                self.climb(&retraced, self.arrival)
            else:
                self.spread(self.graph, self.arrival, retraced.end, node, True)
            if time_of(self.arrival[node]) <= due + 16 * near + early:
                break
            early = max(near, 4 * early)
        return self.best[node]
