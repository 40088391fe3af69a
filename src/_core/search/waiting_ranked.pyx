"""Hops and durations over intervals with a bound on each wait.

Of two journeys that can leave a node at the same moment, the one of lower rank is as good however
they go on. So stretches of such moments are taken by rank, and each spreads only from the moments
that its node has not had yet.

The rank is the hops, unless the aim is the duration. That takes two rounds. The first follows the
journeys that never wait, ranked by their duration. A journey that does wait had best put off the
legs before as far as it can, so the second round begins where the stretches of the first end, and
ranks by departure, latest first.
"""

from libc.stdint cimport int32_t, int64_t
from libc.stdlib cimport free
from libc.string cimport memset

from journeys._core.base.heap cimport Entry, Heap, pop, push
from journeys._core.base.memory cimport allocate, reserve
from journeys._core.base.types cimport ENDLESS, NONE, UNREACHED, Query
from journeys._core.index.departures cimport Departure, DepartureIndex, first_opening
from journeys._core.search.waiting_aims cimport EARLIEST, FASTEST, Aim, aim_of
from journeys._core.search.waiting_budget cimport BudgetedSearch
from journeys._core.search.waiting_covers cimport EMPTY, Covers, Run, cover, last_begun

from journeys._core.search.waiting_budget import BudgetSpent

cdef enum Rank:
    HOPS
    DURATION
    DEPARTURE  # Negated.

# A journey arrives at `first`, and it or one like it can leave at any time until `last`.
cdef struct Stretch:
    int64_t first
    int64_t last
    int32_t node
    int32_t parent  # A label. In a vacant stretch, the next vacant one.
    int32_t window  # Of the last leg; NONE if `parent` has that leg already.


cdef class RankedSearch(BudgetedSearch):
    """Minimises a `unit`: "time" and then the hops, "count", or "span".

    The last takes no bound on hops. The other arguments are those of the base class.
    """

    cdef Aim aim
    cdef Rank ranked_by
    cdef Query query
    cdef int32_t* outlasting  # By window: the last one before it at its node that closes later.
    cdef int32_t* covered  # By node: the set of the moments that have spread.
    cdef int64_t* arrival  # By node: that of its best journey.
    cdef Covers covers
    cdef Heap heap, second_round
    cdef Stretch* stretches
    cdef Py_ssize_t stretch_count, stretch_room
    cdef int32_t vacant
    cdef Py_ssize_t missing  # The wanted nodes that have no journey yet.
    cdef int64_t worst  # No wanted node has a greater value.

    def __cinit__(self, DepartureIndex index not None, *_, str unit):
        cdef int32_t node, window, before
        self.aim = aim_of(unit)
        self.outlasting = <int32_t*> allocate(index.count, sizeof(int32_t))
        self.covered = <int32_t*> allocate(self.nodes, sizeof(int32_t))
        self.arrival = <int64_t*> allocate(self.nodes, sizeof(int64_t))
        for node in range(self.nodes):
            for window in range(self.first_window[node], self.first_window[node + 1]):
                before = window - 1
                while (
                    before >= self.first_window[node]
                    and self.windows[before].last <= self.windows[window].last
                ):
                    before = self.outlasting[before]
                self.outlasting[window] = before

    def __dealloc__(self):
        free(self.outlasting)
        free(self.covered)
        free(self.arrival)
        free(self.covers.runs)
        free(self.covers.gaps)
        free(self.heap.entries)
        free(self.second_round.entries)
        free(self.stretches)

    cdef int search(self, const Query* query) except -1 nogil:
        cdef int64_t last = query.start if self.at_once else ENDLESS
        self.query = query[0]
        for seed in range(self.seed_count):
            self.value[self.seeds[seed].node] = query.start if self.aim == EARLIEST else 0
            self.arrival[self.seeds[seed].node] = -UNREACHED  # No return can tie with staying.
        self.missing, self.worst = self.count_wanted(query), UNREACHED
        if not self.missing:
            return 0
        self.heap.count = self.second_round.count = self.stretch_count = 0
        self.vacant = NONE
        self.begin_round(DURATION if self.aim == FASTEST else HOPS)
        for seed in range(self.seed_count):
            self.add(&self.heap, 0, Stretch(query.start, last, self.seeds[seed].node, seed, NONE))
        self.take_all(&self.heap)
        if self.second_round.count:
            self.begin_round(DEPARTURE)
            # To come back to a seed is no better than to leave it later.
            for seed in range(self.seed_count):
                cover(&self.covers, self.covered + self.seeds[seed].node, query.start, last, 0)
            self.take_all(&self.second_round)
        return 0

    cdef void begin_round(self, Rank ranked_by) noexcept nogil:
        self.ranked_by = ranked_by
        self.covers.count = 0
        memset(self.covered, 0, self.nodes * sizeof(int32_t))

    cdef int take_all(self, Heap* heap) except -1 nogil:
        cdef Entry entry
        cdef Stretch stretch
        # Often enough to prune, and seldom enough to cost less than the stretches.
        cdef Py_ssize_t due = 0, interval = self.answers if self.query.target == NONE else 1
        while heap.count:
            entry = pop(heap)
            stretch = self.stretches[entry.node]
            self.stretches[entry.node].parent, self.vacant = self.vacant, entry.node
            self.spend(16)
            if not self.is_promising(entry.time, stretch):
                continue
            if max(self.covers.count, heap.count) > self.budget:
                self.give_up()
            self.take(heap, entry.time, stretch)
            if not self.missing and self.covers.count >= due:
                self.worst, due = self.value[self.worst_node()], self.covers.count + interval
        return 0

    cdef inline int64_t value_of(self, int64_t rank, int64_t arrival) noexcept nogil:
        if self.aim == EARLIEST:
            return arrival
        return arrival + rank if self.ranked_by == DEPARTURE else rank

    cdef inline bint is_promising(self, int64_t rank, Stretch stretch) noexcept nogil:
        if self.value_of(rank, stretch.first) > self.worst:
            return False
        cdef const Run* run = self.run_before(stretch)
        return run == NULL or stretch.last > run.last

    cdef inline const Run* run_before(self, Stretch stretch) noexcept nogil:
        cdef int32_t found = last_begun(self.covers.runs, self.covered[stretch.node], stretch.first)
        return NULL if found == EMPTY else self.covers.runs + found

    cdef inline bint circles(self, int64_t rank, Stretch stretch) noexcept nogil:
        # Whether a journey that left no sooner can wait for these moments instead.
        cdef const Run* run = self.run_before(stretch)
        return run != NULL and stretch.last <= later(run.last, min(rank - run.rank, self.max_wait))

    cdef int take(self, Heap* heap, int64_t rank, Stretch stretch) except -1 nogil:
        cdef Py_ssize_t gap
        cdef int32_t label = stretch.parent
        cdef int64_t first, last = stretch.last
        cdef const Departure* window
        cdef Stretch waiting
        if stretch.window != NONE:
            window = self.windows + stretch.window
            if self.query.tracing:
                label = self.add_label(label, window.head, window.first, window.last, window.delay)
            self.consider(stretch.node, rank, stretch.first, label)
            if self.ranked_by == DURATION and self.max_wait and last < self.horizon:
                waiting = Stretch(last + 1, later(last, self.max_wait), stretch.node, label, NONE)
                self.add(&self.second_round, rank - last, waiting)
                # Only now, since its own wait may outlast that of the other journey.
                if self.circles(rank, stretch):
                    return 0
        # Past the horizon, a later moment offers nothing that an earlier one did not.
        last = ENDLESS if last >= self.horizon else last
        cover(&self.covers, self.covered + stretch.node, stretch.first, last, rank)
        if self.ranked_by == HOPS and rank >= self.query.max_hops:
            return 0
        for gap in range(self.covers.gap_count):
            first, last = self.covers.gaps[gap].first, min(self.covers.gaps[gap].last, stretch.last)
            if first <= last:
                self.spread(heap, rank, Stretch(first, last, stretch.node, label, NONE))
        return 0

    cdef void consider(
        self, int32_t node, int64_t rank, int64_t arrival, int32_t label
    ) noexcept nogil:
        cdef int64_t value = self.value_of(rank, arrival)
        if value > self.value[node]:
            return
        if value < self.value[node] or arrival < self.arrival[node]:
            if self.value[node] == UNREACHED:
                self.missing -= self.is_wanted(&self.query, node)
            self.value[node], self.arrival[node] = value, arrival
            if self.query.tracing:
                self.best[node] = label
                if self.aim == FASTEST:
                    self.leave[node] = arrival - value

    cdef int spread(self, Heap* heap, int64_t rank, Stretch ready) except -1 nogil:
        cdef int32_t position
        cdef int64_t first, last, onward_rank = rank + (self.ranked_by == HOPS)
        cdef int64_t wait = 0 if self.ranked_by == DURATION else self.max_wait
        cdef const Departure* window
        cdef Stretch onward
        position = first_opening(self.windows, self.first_window, ready.node, ready.last + 1) - 1
        while position >= self.first_window[ready.node]:
            window = self.windows + position
            self.spend(4)
            if window.last < ready.first:
                position = self.outlasting[position]
                continue
            first = max(ready.first, window.first) + window.delay
            if first <= self.query.end:
                last = later(later(min(ready.last, window.last), window.delay), wait)
                onward = Stretch(
                    first, min(last, self.query.end), window.head, ready.parent, position
                )
                if self.ranked_by == DURATION:
                    onward_rank = rank + window.delay
                if self.is_promising(onward_rank, onward):
                    self.add(heap, onward_rank, onward)
            position -= 1
        return 0

    cdef int add(self, Heap* heap, int64_t rank, Stretch stretch) except -1 nogil:
        cdef int32_t place = self.vacant
        if place == NONE:
            reserve(&self.stretches, &self.stretch_room, self.stretch_count + 1, sizeof(Stretch))
            place = self.stretch_count
            self.stretch_count += 1
        else:
            self.vacant = self.stretches[place].parent
        self.stretches[place] = stretch
        return push(heap, rank, place)

    cdef int32_t worst_node(self) noexcept nogil:
        # Of those that are wanted.
        cdef int32_t node, worst = self.query.target
        for node in range(self.answers if worst == NONE else 0):
            if self.is_wanted(&self.query, node):
                if worst == NONE or self.value[node] > self.value[worst]:
                    worst = node
        return worst

    cdef int give_up(self) except -1 nogil:
        cdef int32_t node = self.worst_node()
        with gil:
            raise BudgetSpent(node, self.free_waiting.value[node])


cdef inline int64_t later(int64_t time, int64_t span) noexcept nogil:
    return min(time, ENDLESS - span) + span
