"""The cheapest journeys over instants, in one pass. A cell holds the least cost so far."""

from libc.stdint cimport int32_t, int64_t
from libc.stdlib cimport free

from journeys._core.base.memory cimport allocate
from journeys._core.base.types cimport Query
from journeys._core.costs.indexes cimport StepCosts
from journeys._core.index.steps cimport Grains, Step, Stretch, always, departure_of, ends_of
from journeys._core.sweep.instants cimport Sweep


cdef class CostSweep(Sweep):
    """The least cost to each node, and the earliest arrival for that. It takes no bound on hops."""

    cdef StepCosts costs
    cdef void* cells
    cdef int64_t start
    cdef bint tracing

    def __cinit__(self, _, StepCosts costs not None):
        self.costs = costs
        self.cells = allocate(self.program.cells, sizeof(int64_t))

    def __dealloc__(self):
        free(self.cells)

    cdef int search(self, const Query* query) except -1 nogil:
        cdef Stretch stretch = self.prepare(query)
        self.start, self.tracing = stretch.start, query.tracing
        if self.costs.wide:
            return sweep(self, stretch, <int64_t*> self.cells)
        return sweep(self, stretch, <int32_t*> self.cells)

    cdef int relax(self, Py_ssize_t begin, Py_ssize_t end) except -1 nogil:
        self.spend(max(end - begin, 0) // 4)
        cdef const void* costs = self.costs.costs
        if self.costs.wide:
            return spread(self, begin, end, <const int64_t*> costs, <int64_t*> self.cells)
        return spread(self, begin, end, <const int32_t*> costs, <int32_t*> self.cells)


cdef int sweep(CostSweep self, Stretch stretch, Grains* cells) except -1 nogil:
    cdef Py_ssize_t cell
    cdef Grains never = always(self.costs.wide)
    cdef int64_t grain = self.costs.grain
    for cell in range(self.program.cells):
        cells[cell] = never
    for seed in range(self.seed_count):
        cells[self.seeds[seed].node] = 0
    self.run_until_settled(stretch)
    for cell in range(self.nodes):
        if cells[cell] < never:
            self.value[cell] = cells[cell] * grain
            if self.tracing:
                self.best[cell] = self.held[cell]
    return 0


cdef int spread(
    CostSweep self, Py_ssize_t step, Py_ssize_t end, const Grains* costs, Grains* cells
) except -1 nogil:
    cdef const Step* steps = self.program.steps
    cdef bint changed = False
    while True:
        while step + 4 <= end and not (
            gains(steps, costs, cells, step)
            | gains(steps, costs, cells, step + 1)
            | gains(steps, costs, cells, step + 2)
            | gains(steps, costs, cells, step + 3)
        ):
            step += 4
        while step < end and not gains(steps, costs, cells, step):
            step += 1
        if step >= end:
            return changed
        if departure_of(&self.program, step) >= self.start:
            cells[steps[step].head] = cells[steps[step].tail] + costs[step]
            changed = True
            if self.tracing:
                self.pass_label(step)
        step += 1


cdef inline bint gains(
    const Step* steps, const Grains* costs, const Grains* cells, Py_ssize_t step
) noexcept nogil:
    tail, head = ends_of(steps + step)
    return cells[tail] + costs[step] < cells[head]
