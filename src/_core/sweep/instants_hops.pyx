"""Journeys that count hops over instants, in one pass.

A cell holds the fewest hops that have reached it so far. Hops add up around a zero-delay cycle,
so the steps of one are repeated until they change nothing.
"""

from libc.stdint cimport int32_t, int64_t
from libc.stdlib cimport free

from journeys._core.base.memory cimport allocate
from journeys._core.base.types cimport MANY_HOPS, Query
from journeys._core.index.steps cimport Step, Stretch, arrival_of, departure_of, ends_of, in_ticks
from journeys._core.sweep.instants cimport Sweep

cdef struct Cell:
    int32_t offer  # The hops of a leg from here.
    int32_t hops  # What an offer must beat.


cdef class HopSweep(Sweep):
    """The fewest hops, and the earliest arrival with those.

    With `arrival_first`, the earliest arrival, and the fewest hops for that.
    """

    cdef bint arrival_first
    cdef Cell* cells
    cdef Query query
    cdef int64_t start

    def __cinit__(self, _, bint arrival_first):
        self.arrival_first = arrival_first
        self.cells = <Cell*> allocate(self.program.cells, sizeof(Cell))

    def __dealloc__(self):
        free(self.cells)

    cdef int search(self, const Query* query) except -1 nogil:
        cdef Stretch stretch = self.prepare(query)
        cdef Py_ssize_t cell
        for cell in range(self.program.cells):
            self.cells[cell] = Cell(MANY_HOPS, MANY_HOPS)
        for seed in range(self.seed_count):
            self.cells[self.seeds[seed].node] = Cell(1 if query.max_hops else MANY_HOPS, 0)
            self.value[self.seeds[seed].node] = query.start if self.arrival_first else 0
        self.query = query[0]
        self.start = stretch.start
        return self.run_until_settled(stretch)

    cdef bint is_settled(self, Py_ssize_t step) noexcept nogil:
        # Whether the target has an arrival that the steps from here on cannot match.
        return (
            self.arrival_first
            and self.query.target >= 0
            and self.value[self.query.target]
            < in_ticks(&self.program, arrival_of(&self.program, step))
        )

    cdef int relax(self, Py_ssize_t begin, Py_ssize_t end) except -1 nogil:
        cdef const Step* steps = self.program.steps
        cdef const Cell* cells = self.cells
        cdef Py_ssize_t step = next_gain(steps, begin, end, cells)
        cdef bint changed = False
        while step < end:
            if departure_of(&self.program, step) >= self.start:
                self.take(step)
                changed = True
            step = next_gain(steps, step + 1, end, cells)
        self.spend(max(end - begin, 0) // 4)
        return changed

    cdef inline int take(self, Py_ssize_t step) except -1 nogil:
        cdef int32_t head = self.program.steps[step].head
        cdef int32_t hops = self.cells[self.program.steps[step].tail].offer
        cdef int64_t value = hops
        if self.query.tracing:
            self.pass_label(step)
        if head >= self.nodes:
            self.cells[head] = Cell(hops, hops)
            return 0
        self.cells[head] = Cell(hops + 1 if hops < self.query.max_hops else MANY_HOPS, hops)
        if self.arrival_first:
            value = in_ticks(&self.program, arrival_of(&self.program, step))
        if value <= self.value[head]:
            self.value[head] = value
            if self.query.tracing:
                self.best[head] = self.held[head]
        return 0


cdef inline Py_ssize_t next_gain(
    const Step* steps, Py_ssize_t step, Py_ssize_t end, const Cell* cells
) noexcept nogil:
    while step + 4 <= end:
        if gains(steps + step, cells):
            return step
        if gains(steps + step + 1, cells):
            return step + 1
        if gains(steps + step + 2, cells):
            return step + 2
        if gains(steps + step + 3, cells):
            return step + 3
        step += 4
    while step < end and not gains(steps + step, cells):
        step += 1
    return step


cdef inline bint gains(const Step* step, const Cell* cells) noexcept nogil:
    tail, head = ends_of(step)
    return cells[tail].offer < cells[head].hops
