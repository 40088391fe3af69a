"""Journeys that never wait (Orda and Rom's forbidden waiting).

A later arrival may be the better one, so the search is over (node, time) states, earliest first.
Free waiting bounds each answer from below, and the best journey so far bounds it from above. A
state is dropped unless, even with free waiting, it could improve an answer whose bounds differ.
"""

from libc.math cimport INFINITY
from libc.stdint cimport int32_t, int64_t
from libc.stdlib cimport free

from journeys._core.base.heap cimport Entry, Heap, pop, push
from journeys._core.base.memory cimport allocate, reserve
from journeys._core.base.types cimport MANY_HOPS, NONE, ROOT, UNREACHED, Query
from journeys._core.varying.delays cimport Curve, Point, crossing, key_of, slack, time_of
from journeys._core.varying.index cimport Arc, DelayIndex
from journeys._core.varying.search cimport DelayLayers

cdef struct Place:
    double arrival  # Of the best journey so far.
    double visited  # The time of the last state here.
    int32_t hops
    int32_t visited_hops
    int32_t depth  # No journey has fewer hops.

cdef struct State:
    double carry  # What rounding took from its time.
    int32_t hops


class Unproven(Exception):
    """Its arguments: a node, and the bounds on its arrival when the budget ran out."""


cdef class NoWaitSearch(DelayLayers):
    """The earliest arrival at each node or the fewest hops, with at most `budget` states."""

    cdef DelayIndex backward
    cdef int64_t* lower  # By node: the arrival with free waiting.
    cdef int64_t* deadline  # By node, negated: the last time at which a state is of use.
    cdef Place* places
    cdef State* states  # By label.
    cdef Py_ssize_t state_room
    cdef Heap queue
    cdef bint direct  # Only states with the fewest hops for their node are of use.

    def __cinit__(
        self, index, max_wait, budget, may_fail, arrival_first, fewest_hops, backward not None
    ):
        self.backward = backward
        self.lower = <int64_t*> allocate(self.nodes, sizeof(int64_t))
        self.deadline = <int64_t*> allocate(self.nodes, sizeof(int64_t))
        self.places = <Place*> allocate(self.nodes, sizeof(Place))

    def __dealloc__(self):
        free(self.lower)
        free(self.deadline)
        free(self.places)
        free(self.states)
        free(self.queue.entries)

    cdef bint shares_searches(self) noexcept nogil:
        # A node that was not asked for must not spend the budget.
        return False

    cdef int find(self, const Query* query) except -1 nogil:
        cdef Query other = query[0]
        cdef Place* place
        cdef int32_t node
        other.tracing = not query.tracing
        if other.tracing:
            return self.run(other)
        self.restart(self.lower, query)
        if self.counts_hops(query):
            other.target = NONE
            self.climb(&other, self.lower)
        else:
            self.spread(self.graph, self.lower, query.end, query.target, False)
        for node in range(self.nodes):
            self.places[node] = Place(INFINITY, 0, MANY_HOPS, 0, 0)
            self.deadline[node] = key_of(-INFINITY)
            if not self.arrival_first and self.lower[node] != UNREACHED:
                self.places[node].depth = self.lower[node] if node != query.source else 0
                self.lower[node] = key_of(self.visits[node].arrival)
        self.places[query.source] = Place(time_of(query.start), 0, 0, 0, 0)
        reserve(&self.states, &self.state_room, 1, sizeof(State))
        self.states[ROOT] = State(0, 0)
        self.guess(query)
        self.prove(query)
        for node in range(self.nodes):
            place = self.places + node
            if place.arrival < INFINITY:
                self.value[node] = key_of(place.arrival) if self.arrival_first else place.hops
        return 0

    cdef int guess(self, const Query* query) except -1 nogil:
        # Going on only from each node's best state gives the first upper bounds.
        cdef Entry state
        cdef int32_t node
        self.direct = not self.arrival_first
        self.queue.count = 0
        push(&self.queue, query.start, ROOT)
        while self.queue.count:
            state = pop(&self.queue)
            node = self.labels[state.node].node
            if node == query.target:
                break
            if state.node == self.best[node]:
                self.expand(query, state.node, node, time_of(state.time))
        return 0

    cdef int prove(self, const Query* query) except -1 nogil:
        cdef Py_ssize_t review_at = self.label_count, most = self.label_count + self.budget
        cdef bint counts_hops = self.counts_hops(query)
        cdef int32_t node, hops, unproven
        cdef Place* place
        cdef Entry state
        cdef double now
        for node in range(self.nodes):
            self.places[node].visited = -INFINITY
        self.queue.count = 0
        push(&self.queue, query.start, ROOT)
        while self.queue.count:
            state = pop(&self.queue)
            now, node = time_of(state.time), self.labels[state.node].node
            place, hops = self.places + node, self.states[state.node].hops if counts_hops else 0
            if now <= place.visited + slack(self.graph.scale, now) and hops >= place.visited_hops:
                continue
            place.visited, place.visited_hops = now, hops
            if self.label_count >= review_at or self.label_count > most:
                unproven = self.review(query, now)
                if unproven == NONE:
                    break
                if self.label_count > most:
                    now = max(now, time_of(self.lower[unproven]))
                    with gil:
                        raise Unproven(unproven, now, self.places[unproven].arrival)
                review_at = self.label_count + 1 + self.graph.first_arc[self.nodes]
            self.expand(query, state.node, node, now)
        return 0

    cdef int32_t review(self, const Query* query, double now) except -2 nogil:
        # Sets the deadlines, and returns a node whose answer could still improve.
        cdef int32_t node, unproven = NONE
        cdef Place place
        cdef double due
        self.heap.count = 0
        self.direct = not self.arrival_first and query.end == key_of(INFINITY)
        for node in range(self.nodes):
            place, self.deadline[node] = self.places[node], UNREACHED
            if self.lower[node] == UNREACHED or query.target not in (NONE, node):
                continue
            if place.arrival == INFINITY or (not self.arrival_first and place.hops > place.depth):
                due = time_of(query.end)
            elif self.arrival_first and self.fewest_hops and place.hops > 1:
                due = place.arrival + slack(self.graph.scale, place.arrival)
            else:
                due = place.arrival - 2 * slack(self.graph.scale, place.arrival)
            if due >= max(now, time_of(self.lower[node])):
                self.deadline[node] = key_of(-min(due, 1e300))
                push(&self.heap, self.deadline[node], node)
                if unproven == NONE or self.lower[node] < self.lower[unproven]:
                    unproven = node
        due = now - slack(self.graph.scale, now)
        self.spread(self.backward, self.deadline, key_of(-due), NONE, False)
        self.spend(self.nodes)
        return unproven

    cdef int expand(
        self, const Query* query, int32_t label, int32_t node, double now
    ) except -1 nogil:
        cdef int32_t child, hops = self.states[label].hops + 1
        cdef Py_ssize_t row
        cdef const Arc* arc
        cdef Place* place
        cdef Curve curve
        cdef Point taken
        cdef double delay, time
        if hops > query.max_hops:
            return 0
        for row in range(self.graph.first_arc[node], self.graph.first_arc[node + 1]):
            arc = self.graph.arcs + row
            place = self.places + arc.head
            self.spend(8)
            if self.deadline[arc.head] == UNREACHED or (self.direct and hops > place.depth):
                continue
            curve = self.graph.link_curve(arc.link)
            taken = crossing(&curve, now)
            # Compensated summation, or a million short legs would drift past the tolerance.
            delay = taken.delay + (self.states[label].carry if taken.time == now else 0)
            time = max(taken.time + delay, now)
            if time - slack(curve.scale, time) > -time_of(self.deadline[arc.head]):
                continue
            if key_of(time) > query.end:
                continue
            child = self.add_label(label, arc.head, key_of(time), 0, arc.link)
            reserve(&self.states, &self.state_room, child + 1, sizeof(State))
            self.states[child] = State(delay - (time - taken.time), hops)
            push(&self.queue, key_of(time), child)
            if self.beats(time, hops, place):
                place.arrival, place.hops, self.best[arc.head] = time, hops, child
        return 0

    cdef bint beats(self, double time, int32_t hops, const Place* place) noexcept nogil:
        cdef double near = slack(self.graph.scale, time)
        if hops == place.hops or (self.arrival_first and not self.fewest_hops):
            return time < place.arrival
        if not self.arrival_first:
            return hops < place.hops
        return time <= place.arrival + near if hops < place.hops else time < place.arrival - near
