"""Foremost journeys over intervals with a bound on each wait.

What spreads is the set of times at which a message can leave a node, as stretches taken in the
order in which they begin. A journey may have to circle very many times to pass the time, so the
number of stretches has a budget. The search with free waiting says which nodes are worth waiting
for.
"""

from libc.stdint cimport int32_t, int64_t
from libc.stdlib cimport free

from journeys._core.base.heap cimport Entry, Heap, pop, push
from journeys._core.base.memory cimport allocate, reserve
from journeys._core.base.types cimport ENDLESS, MANY_HOPS, NONE, ROOT, UNREACHED, Query
from journeys._core.index.departures cimport Departure, DepartureIndex
from journeys._core.run.kernel cimport Kernel

cdef struct Stretch:
    int64_t last
    int32_t node
    int32_t label

cdef struct Node:
    int64_t done_until  # Departures up to here have been spread.
    int32_t opened  # The end of the node's windows that have opened.
    int32_t alive  # Where those of them begin, in `open`, that have not closed.


class BudgetSpent(Exception):
    """Its arguments: a node still unreached, and the time before which it cannot be reached."""


cdef class StretchSearch(Kernel):
    """The earliest arrival at each node. With `at_once`, the first leg leaves at the start.

    `free_waiting` is a foremost search over the same nodes, of which the first `answers` count.
    Nothing changes after `horizon`.
    """

    cdef const int32_t* first_window
    cdef const Departure* windows
    cdef Kernel free_waiting
    cdef int32_t answers
    cdef int64_t max_wait, horizon, budget
    cdef bint at_once
    cdef Node* states
    cdef int32_t* open
    cdef Heap heap
    cdef Stretch* stretches
    cdef Py_ssize_t stretch_count, stretch_room

    def __cinit__(
        self,
        DepartureIndex index not None,
        Kernel free_waiting not None,
        int32_t answers,
        int64_t max_wait,
        bint at_once,
        int64_t horizon,
        int64_t budget,
    ):
        self.first_window, self.windows = index.first_window, index.windows
        self.free_waiting, self.answers = free_waiting, answers
        self.max_wait, self.at_once, self.horizon = max_wait, at_once, horizon
        # Visiting every window once is no sign of circling.
        self.budget = min(budget + index.count, MANY_HOPS)
        self.states = <Node*> allocate(self.nodes, sizeof(Node))
        self.open = <int32_t*> allocate(index.count, sizeof(int32_t))

    def __dealloc__(self):
        free(self.states)
        free(self.open)
        free(self.heap.entries)
        free(self.stretches)

    cdef int search(self, const Query* query) except -1 nogil:
        cdef Py_ssize_t node, missing = 0
        cdef Query relaxed = query[0]
        cdef Entry entry
        cdef Stretch stretch
        relaxed.tracing = False
        self.free_waiting.run(relaxed)
        for node in range(self.nodes):
            self.states[node] = Node(-UNREACHED, self.first_window[node], self.first_window[node])
            missing += self.is_wanted(query, node)
        self.heap.count = self.stretch_count = 0
        self.add(query.source, query.start, query.start if self.at_once else ENDLESS, ROOT)
        self.value[query.source] = query.start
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

    cdef inline bint is_wanted(self, const Query* query, int32_t node) noexcept nogil:
        return (
            (node < self.answers if query.target == NONE else node == query.target)
            and node != query.home
            and node != query.source
            and self.free_waiting.value[node] != UNREACHED
        )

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
