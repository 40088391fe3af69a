"""Fastest journeys over instants, in one pass.

A cell holds the latest departure from the source that has reached it so far: no earlier one can
lead to a faster journey. The source holds "always", so that a leg from it carries its own
departure. Without labels to keep, a step has no branch.
"""

from libc.stdint cimport int32_t, int64_t
from libc.stdlib cimport free

from journeys._core.base.memory cimport allocate
from journeys._core.base.types cimport Query
from journeys._core.index.steps cimport Grains, Step, Stretch, in_ticks
from journeys._core.sweep.instants cimport Sweep


cdef class FastestSweep(Sweep):
    """The least duration to each node, with the earliest departure. It takes no bound on hops."""

    cdef void* cells  # Pairs: the latest departure, and the least duration.

    def __cinit__(self, _):
        self.cells = allocate(self.program.cells, 2 * sizeof(int64_t))

    def __dealloc__(self):
        free(self.cells)

    cdef int search(self, const Query* query) except -1 nogil:
        if self.program.wide:
            return sweep(self, query, <const int64_t*> self.program.times, <int64_t*> self.cells)
        return sweep(self, query, <const int32_t*> self.program.times, <int32_t*> self.cells)


cdef int sweep(
    FastestSweep self, const Query* query, const Grains* times, Grains* cells
) except -1 nogil:
    cdef Stretch stretch = self.prepare(query)
    cdef Grains always = self.program.always
    cdef Py_ssize_t cell
    for cell in range(self.program.cells):
        cells[2 * cell] = -always
        cells[2 * cell + 1] = always
    for seed in range(self.seed_count):
        cell = self.seeds[seed].node
        cells[2 * cell], cells[2 * cell + 1] = always, 0
    if query.tracing:
        spread_labels(self, stretch, times, cells)
    else:
        spread(self.program.steps, stretch, times, cells, -always)
    for cell in range(self.nodes):
        if cells[2 * cell + 1] < always:
            self.value[cell] = cells[2 * cell + 1] * self.program.grain
    return self.spend(max(stretch.end - stretch.begin, 0) // 4)


cdef void spread(
    const Step* steps, Stretch stretch, const Grains* times, Grains* cells, Grains never
) noexcept nogil:
    cdef Py_ssize_t step
    cdef Grains left, start = stretch.start
    cdef Grains* head
    for step in range(stretch.begin, stretch.end):
        left = times[2 * step] if times[2 * step] >= start else never
        left = min(left, cells[2 * <Py_ssize_t> steps[step].tail])
        head = cells + 2 * <Py_ssize_t> steps[step].head
        head[0] = max(head[0], left)
        head[1] = min(head[1], times[2 * step + 1] - left)


cdef int spread_labels(
    FastestSweep self, Stretch stretch, const Grains* times, Grains* cells
) except -1 nogil:
    cdef const Step* steps = self.program.steps
    cdef Py_ssize_t step, head
    cdef int32_t label
    cdef Grains left
    for step in range(stretch.begin, stretch.end):
        left = min(times[2 * step], cells[2 * <Py_ssize_t> steps[step].tail])
        head = steps[step].head
        if left > cells[2 * head] and left >= stretch.start:
            cells[2 * head] = left
            label = self.pass_label(step)
            if head < self.nodes and times[2 * step + 1] - left < cells[2 * head + 1]:
                cells[2 * head + 1] = times[2 * step + 1] - left
                self.best[head] = label
                self.leave[head] = in_ticks(&self.program, left)
    return 0
