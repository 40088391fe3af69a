"""Foremost journeys over instants, in one pass.

Steps come in order of arrival, so a byte for each cell is all the state: the first step from a
reached cell into another is the best. The pass ends when no reached cell is read again, or no
unreached node is written again.
"""

from libc.stdint cimport int32_t, uint8_t
from libc.stdlib cimport free
from libc.string cimport memset

from journeys._core.base.memory cimport allocate
from journeys._core.base.types cimport Query
from journeys._core.index.steps cimport (
    Step, Steps, Stretch, arrival_of, departure_of, ends_of, in_ticks,
)
from journeys._core.run.kernel cimport ends_search
from journeys._core.sweep.instants cimport Sweep


cdef class ForemostSweep(Sweep):
    """The earliest arrival at each node. It takes no bound on hops."""

    cdef uint8_t* reached

    def __cinit__(self, _):
        self.reached = <uint8_t*> allocate(self.program.cells, sizeof(uint8_t))

    def __dealloc__(self):
        free(self.reached)

    cdef int search(self, const Query* query) except -1 nogil:
        cdef Steps program = self.program
        cdef Stretch stretch = self.prepare(query)
        cdef uint8_t* reached = self.reached
        cdef Py_ssize_t end, step = stretch.begin, settled = 0
        cdef int32_t head, last_read = -1
        memset(reached, 0, program.cells)
        for seed in range(self.seed_count):
            head = self.seeds[seed].node
            reached[head], self.value[head] = True, query.start
            last_read = max(last_read, program.last_read[head])
        while True:
            while settled < self.nodes and reached[program.by_last_write[settled]]:
                settled += 1
            if settled == self.nodes:
                break
            end = min(last_read, program.last_write[program.by_last_write[settled]]) + 1
            end = min(end, stretch.end)
            step = next_spread(program.steps, step, end, reached)
            if step >= end:
                break
            head = program.steps[step].head
            if departure_of(&program, step) >= stretch.start:
                reached[head] = True
                last_read = max(last_read, program.last_read[head])
                if query.tracing:
                    self.pass_label(step)
                if head < self.nodes:
                    self.value[head] = in_ticks(&program, arrival_of(&program, step))
                    if query.tracing:
                        self.best[head] = self.held[head]
                    if ends_search(self, query, head):
                        break
            step += 1
        return self.spend(max(step - stretch.begin, 0) // 8)


cdef inline Py_ssize_t next_spread(
    const Step* steps, Py_ssize_t step, Py_ssize_t end, const uint8_t* reached
) noexcept nogil:
    while step + 4 <= end:
        if spreads(steps + step, reached):
            return step
        if spreads(steps + step + 1, reached):
            return step + 1
        if spreads(steps + step + 2, reached):
            return step + 2
        if spreads(steps + step + 3, reached):
            return step + 3
        step += 4
    while step < end and not spreads(steps + step, reached):
        step += 1
    return step


cdef inline bint spreads(const Step* step, const uint8_t* reached) noexcept nogil:
    tail, head = ends_of(step)
    return reached[tail] > reached[head]
