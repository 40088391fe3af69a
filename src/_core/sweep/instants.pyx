"""What the one-source sweeps share."""

from libc.stdint cimport int32_t, int64_t
from libc.stdlib cimport free

from journeys._core.base.memory cimport allocate
from journeys._core.base.types cimport NONE, ROOT, Query
from journeys._core.index.indexes cimport StepIndex
from journeys._core.index.steps cimport (
    Step, Stretch, arrival_of, departure_of, in_ticks, stretch_between,
)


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
        stretch.begin = max(stretch.begin, self.program.first_read[query.source])
        if query.target == query.source:
            stretch.end = 0
        elif query.target != NONE:
            stretch.end = min(stretch.end, self.program.last_write[query.target] + 1)
        self.held[query.source] = ROOT
        return stretch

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
