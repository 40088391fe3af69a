"""What the one-source sweeps share."""

from libc.stdint cimport int32_t, int64_t
from libc.stdlib cimport free

from journeys._core.base.memory cimport allocate
from journeys._core.base.types cimport NONE, Query
from journeys._core.index.indexes cimport StepIndex
from journeys._core.index.steps cimport (
    Step, Stretch, arrival_of, departure_of, in_ticks, stretch_between,
)

cdef enum:
    STEPS_BETWEEN_CHECKS = 4096


cdef class Sweep(Kernel):
    """One pass over a program of instants."""

    def __cinit__(self, StepIndex index not None, *_):
        self.program = index.program
        self.held = <int32_t*> allocate(self.program.cells, sizeof(int32_t))

    def __dealloc__(self):
        free(self.held)

    cdef Stretch prepare(self, const Query* query) noexcept nogil:
        # Nothing happens before the source is first read, or after the target is last written.
        cdef Stretch stretch = stretch_between(&self.program, query.start, query.end)
        cdef Py_ssize_t first_read = self.program.count
        for seed in range(self.seed_count):
            first_read = min(first_read, self.program.first_read[self.seeds[seed].node])
            self.held[self.seeds[seed].node] = seed
        stretch.begin = max(stretch.begin, first_read)
        if query.target == query.source:
            stretch.end = 0
        elif query.target != NONE:
            stretch.end = min(stretch.end, self.program.last_write[query.target] + 1)
        return stretch

    cdef int run_until_settled(self, Stretch stretch) except -1 nogil:
        # For what adds up round a zero-delay cycle, whose steps repeat until they change nothing.
        cdef Py_ssize_t cycle, begin, end, step = stretch.begin
        for cycle in range(self.program.cycle_count):
            begin, end = self.program.cycles[2 * cycle], self.program.cycles[2 * cycle + 1]
            if begin >= stretch.end or self.is_settled(begin):
                break
            if end > step:
                self.relax(step, begin)
                while self.relax(begin, end):
                    pass
                step = end
        while step < stretch.end and not self.is_settled(step):
            end = min(step + STEPS_BETWEEN_CHECKS, stretch.end)
            self.relax(step, end)
            step = end
        return 0

    cdef int relax(self, Py_ssize_t begin, Py_ssize_t end) except -1 nogil:
        # Runs some steps for that, and returns whether any of them changed a cell.
        return False

    cdef bint is_settled(self, Py_ssize_t step) noexcept nogil:
        # Whether the steps from here on are of no use to the query's target.
        return False

    cdef int32_t pass_label(self, Py_ssize_t position) except -1 nogil:
        cdef Step step = self.program.steps[position]
        cdef int32_t label = self.held[step.tail]
        cdef int64_t departure, arrival
        if step.head < self.nodes:
            departure = in_ticks(&self.program, departure_of(&self.program, position))
            arrival = in_ticks(&self.program, arrival_of(&self.program, position))
            label = self.add_label(label, step.head, departure, departure, arrival - departure)
        self.held[step.head] = label
        return label
