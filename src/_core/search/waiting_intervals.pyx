"""Foremost journeys over intervals with a bound on each wait.

What spreads is the set of times at which a message can leave a node, as stretches taken in the
order in which they begin.
"""

from libc.stdint cimport int32_t, int64_t
from libc.stdlib cimport free

from journeys._core.base.heap cimport Entry, Heap, pop, push
from journeys._core.base.memory cimport allocate, reserve
from journeys._core.base.types cimport ENDLESS, NONE, UNREACHED, Query
from journeys._core.index.departures cimport Departure, DepartureIndex
from journeys._core.search.waiting_budget cimport BudgetedSearch

from journeys._core.search.waiting_budget import BudgetSpent

cdef struct Stretch:
    int64_t last
    int32_t node
    int32_t label

cdef struct Node:
    int64_t done_until  # Departures up to here have been spread.
    int32_t opened  # The end of the node's windows that have opened.
    int32_t alive  # Where those of them begin, in `open`, that have not closed.


cdef class StretchSearch(BudgetedSearch):
    """The earliest arrival at each node. It takes no bound on hops."""

    cdef Node* states
    cdef int32_t* open
    cdef Heap heap
    cdef Stretch* stretches
    cdef Py_ssize_t stretch_count, stretch_room

    def __cinit__(self, DepartureIndex index not None, *_):
        self.states = <Node*> allocate(self.nodes, sizeof(Node))
        self.open = <int32_t*> allocate(index.count, sizeof(int32_t))

    def __dealloc__(self):
        free(self.states)
        free(self.open)
        free(self.heap.entries)
        free(self.stretches)

    cdef int search(self, const Query* query) except -1 nogil:
        cdef Py_ssize_t node, missing = self.count_wanted(query)
        cdef int64_t last = query.start if self.at_once else ENDLESS
        cdef Entry entry
        cdef Stretch stretch
        for node in range(self.nodes):
            self.states[node] = Node(-UNREACHED, self.first_window[node], self.first_window[node])
        self.heap.count = self.stretch_count = 0
        for seed in range(self.seed_count):
            self.add(self.seeds[seed].node, query.start, last, seed)
            self.value[self.seeds[seed].node] = query.start
        while self.heap.count and missing:
            entry = pop(&self.heap)
            stretch = self.stretches[entry.node]
            if self.value[stretch.node] == UNREACHED:
                missing -= self.is_wanted(query, stretch.node)
                self.value[stretch.node] = entry.time
                if query.tracing:
                    self.best[stretch.node] = stretch.label
            if missing and self.stretch_count > self.budget:
                self.give_up(query, entry.time)
            self.spread(query, entry.time, stretch)
        return 0

    cdef int give_up(self, const Query* query, int64_t time) except -1 nogil:
        cdef int32_t node = 0
        while self.value[node] != UNREACHED or not self.is_wanted(query, node):
            node += 1
        with gil:
            raise BudgetSpent(node, max(time, self.free_waiting.value[node]))

    cdef int spread(self, const Query* query, int64_t first, Stretch stretch) except -1 nogil:
        cdef Node* state = self.states + stretch.node
        cdef Py_ssize_t position, end = self.first_window[stretch.node + 1]
        cdef int32_t label = NONE
        cdef int64_t arrival, last
        cdef const Departure* window
        if state.done_until >= min(stretch.last, self.horizon):
            return 0
        first, state.done_until = max(first, state.done_until + 1), stretch.last
        while state.opened < end and self.windows[state.opened].first <= stretch.last:
            self.open[state.opened] = state.opened
            state.opened += 1
        self.spend(state.opened - state.alive + 4)
        for position in range(state.alive, state.opened):
            window = self.windows + self.open[position]
            arrival = max(first, window.first) + window.delay
            if window.last <= stretch.last:
                self.open[position] = self.open[state.alive]
                state.alive += 1
            if window.last < first or arrival > query.end:
                continue
            last = min(stretch.last, window.last, ENDLESS - window.delay) + window.delay
            last = min(last, ENDLESS - self.max_wait) + self.max_wait
            if last > self.states[window.head].done_until:
                if query.tracing:
                    label = self.add_label(
                        stretch.label, window.head, window.first, window.last, window.delay
                    )
                self.add(window.head, arrival, last, label)
        return 0

    cdef int add(self, int32_t node, int64_t first, int64_t last, int32_t label) except -1 nogil:
        reserve(&self.stretches, &self.stretch_room, self.stretch_count + 1, sizeof(Stretch))
        self.stretches[self.stretch_count] = Stretch(last, node, label)
        push(&self.heap, first, self.stretch_count)
        self.stretch_count += 1
        return 0
