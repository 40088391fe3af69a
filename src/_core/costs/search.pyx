"""The cheapest journeys over any windows, by a search over cost and arrival.

States are settled from the cheapest on, so a node's first is its answer. A dearer one is of use
only if it arrives sooner, and then only for the windows that open before the last one came. There
can be exponentially many, so their number has a budget. A first search, in which all is free, says
which nodes are worth waiting for.
"""

cimport cython
from libc.stdint cimport int32_t, int64_t
from libc.stdlib cimport free

from journeys._core.base.memory cimport allocate, reserve
from journeys._core.base.types cimport ENDLESS, MANY_HOPS, NONE, UNREACHED, Query, first_at_least
from journeys._core.costs.indexes cimport CostIndex, next_copy
from journeys._core.run.kernel cimport Kernel, start_of

from journeys._core.search.waiting_budget import BudgetSpent


cdef struct State:
    int64_t cost
    int64_t arrival
    int32_t node
    int32_t hops  # 0 where they play no part.
    int32_t parent  # A label; its own if it has no window.
    int32_t window

# A settled state that none has beaten in both hops and arrival.
cdef struct Visit:
    int64_t arrival
    int32_t hops
    int32_t next

cdef struct Node:
    State offered  # The cheapest that has been queued.
    int64_t soonest  # The arrival if all were free.
    int32_t visits


@cython.final
cdef class CostSearch(Kernel):
    """The least cost to each node; ties go to the earliest arrival, or first to the fewest hops.

    The first `answers` nodes count. With `whole_front`, the target gets a label for each arrival
    that is worth its cost. `lasting` says that every window comes again, or never closes.
    """

    cdef CostIndex windows
    cdef int32_t answers
    cdef int64_t budget
    cdef bint fewest_hops, whole_front, lasting, is_free
    cdef Query query
    cdef Node* figures
    cdef State* heap
    cdef Visit* visits
    cdef Py_ssize_t heap_count, heap_room, visit_count, visit_room, queued, missing

    def __cinit__(
        self,
        CostIndex index not None,
        int32_t answers,
        int64_t budget,
        bint fewest_hops,
        bint whole_front,
        bint lasting,
    ):
        self.windows, self.answers, self.lasting = index, answers, lasting
        self.fewest_hops, self.whole_front = fewest_hops, whole_front
        # Going through every window once is no sign of trouble.
        self.budget = min(budget + index.head.shape[0], MANY_HOPS)
        self.figures = <Node*> allocate(self.nodes, sizeof(Node))

    def __dealloc__(self):
        free(self.figures)
        free(self.heap)
        free(self.visits)

    cdef int search(self, const Query* query) except -1 nogil:
        cdef int32_t node
        self.query = query[0]
        self.settle_all(True)
        self.missing = 0
        for node in range(self.nodes):
            self.figures[node].soonest = self.earliest(node, MANY_HOPS)
            self.missing += self.is_wanted(node)
        return self.settle_all(False)

    cdef inline bint is_wanted(self, int32_t node) noexcept nogil:
        cdef int32_t target = self.query.target
        if self.figures[node].soonest == UNREACHED:
            return False
        if target != NONE:
            return node == target
        return node < self.answers and (node != self.query.home or node == self.query.source)

    cdef int settle_all(self, bint is_free) except -1 nogil:
        cdef int32_t node
        cdef int64_t until
        cdef State state
        self.is_free, self.heap_count, self.visit_count, self.queued = is_free, 0, 0, 0
        for node in range(self.nodes):
            self.figures[node].visits, self.figures[node].offered.cost = NONE, UNREACHED
        for seed in range(self.seed_count):
            node = self.seeds[seed].node
            self.push(State(0, start_of(self, &self.query, seed), node, 0, seed, NONE))
        while self.heap_count and (is_free or self.missing or not self.heap[0].cost):
            state = self.pop()
            until = self.earliest(state.node, state.hops)
            if state.arrival < until and not self.is_only_sooner(&state):
                self.note_visit(&state)
                self.extend(&state, NONE if is_free else self.answer(&state), until)
            self.spend(8)
        return 0

    cdef inline bint is_only_sooner(self, const State* state) noexcept nogil:
        # Whether it is dearer than its node's answer, where time can buy nothing.
        return (
            self.lasting
            and state.cost > self.value[state.node]
            and self.query.end >= ENDLESS
            and self.query.max_hops == MANY_HOPS
            and not self.whole_front
        )

    cdef inline int64_t earliest(self, int32_t node, int32_t hops) noexcept nogil:
        cdef int64_t arrival = UNREACHED
        cdef int32_t visit = self.figures[node].visits
        while visit != NONE:
            if self.visits[visit].hops <= hops:
                arrival = min(arrival, self.visits[visit].arrival)
            visit = self.visits[visit].next
        return arrival

    cdef inline int note_visit(self, const State* state) except -1 nogil:
        cdef int32_t visit = self.figures[state.node].visits
        while visit != NONE and self.visits[visit].hops != state.hops:
            visit = self.visits[visit].next
        if visit == NONE:
            reserve(&self.visits, &self.visit_room, self.visit_count + 1, sizeof(Visit))
            visit, self.visit_count = self.visit_count, self.visit_count + 1
            self.visits[visit] = Visit(0, state.hops, self.figures[state.node].visits)
            self.figures[state.node].visits = visit
        self.visits[visit].arrival = state.arrival
        return 0

    cdef inline int32_t answer(self, const State* state) except -2 nogil:
        # Returns the state's label.
        cdef int32_t node = state.node, label = state.parent
        cdef int64_t delay, first
        if self.query.tracing and state.window != NONE:
            delay = self.windows.delay[state.window]
            first = self.windows.first[state.window]
            first += next_copy(self.windows, state.window, state.arrival - delay)
            label = self.add_label(label, node, first, first, delay)
        if self.value[node] == UNREACHED:
            self.value[node] = state.cost
            self.missing -= self.is_wanted(node) and not self.whole_front
            if self.query.tracing:
                self.best[node] = label
        if self.whole_front and node == self.query.target:
            self.missing = self.missing and state.arrival > self.figures[node].soonest
            self.query.end = state.arrival - 1
        if self.missing and self.queued > self.budget:
            self.give_up(state.cost)
        return label

    cdef int give_up(self, int64_t cost) except -1 nogil:
        cdef int32_t node = 0
        while not self.is_wanted(node) or not (self.whole_front or self.value[node] == UNREACHED):
            node += 1
        with gil:
            raise BudgetSpent(node, cost)

    cdef int extend(self, const State* state, int32_t label, int64_t until) except -1 nogil:
        cdef Py_ssize_t begin = self.windows.first_window[state.node]
        cdef Py_ssize_t window = self.windows.first_window[state.node + 1]
        cdef int64_t shift, period = self.windows.period
        cdef bint counts_hops = self.query.max_hops < MANY_HOPS or self.fewest_hops
        cdef State onward = State(0, 0, 0, state.hops + counts_hops, label, 0)
        if state.hops == self.query.max_hops or begin == window:
            return 0
        if not period:
            until = min(until, self.query.end + 1)
            window = first_at_least(&self.windows.first[0], begin, window, until)
        while window > begin and (period or self.windows.reach[window - 1] >= state.arrival):
            window -= 1
            self.work += 1
            shift = next_copy(self.windows, window, state.arrival)
            if self.windows.last[window] + shift >= state.arrival:
                onward.arrival = max(state.arrival, self.windows.first[window] + shift)
                onward.arrival += self.windows.delay[window]
                onward.cost = 0 if self.is_free else state.cost + self.windows.cost[window]
                onward.node, onward.window = self.windows.head[window], window
                self.offer(&onward)
        return 0

    cdef inline int offer(self, const State* state) except -1 nogil:
        cdef State* rival = &self.figures[state.node].offered
        if state.arrival > self.query.end or state.arrival >= self.earliest(state.node, state.hops):
            return 0
        if rival.cost <= state.cost and rival.arrival <= state.arrival and rival.hops <= state.hops:
            return 0
        if rival.cost == UNREACHED or self.precedes(state, rival):
            rival[0] = state[0]
        return self.push(state[0])

    cdef inline bint precedes(self, const State* one, const State* other) noexcept nogil:
        if one.cost != other.cost:
            return one.cost < other.cost
        if self.fewest_hops and one.hops != other.hops:
            return one.hops < other.hops
        if one.arrival != other.arrival:
            return one.arrival < other.arrival
        return one.hops < other.hops

    cdef inline int push(self, State state) except -1 nogil:
        cdef Py_ssize_t hole = self.heap_count
        reserve(&self.heap, &self.heap_room, hole + 1, sizeof(State))
        self.heap_count, self.queued = hole + 1, self.queued + 1
        while hole and self.precedes(&state, self.heap + (hole - 1) // 2):
            self.heap[hole] = self.heap[(hole - 1) // 2]
            hole = (hole - 1) // 2
        self.heap[hole] = state
        return 0

    cdef inline State pop(self) noexcept nogil:
        cdef Py_ssize_t hole = 0, child = 1, count = self.heap_count - 1
        cdef State top = self.heap[0], moved = self.heap[count]
        self.heap_count = count
        while child < count:
            child += child + 1 < count and self.precedes(self.heap + child + 1, self.heap + child)
            if not self.precedes(self.heap + child, &moved):
                break
            self.heap[hole], hole, child = self.heap[child], child, 2 * child + 1
        self.heap[hole] = moved
        return top
