"""The sweep of sweep/instants_fastest.pyx from many sources at once, in lanes of 32 or 64 bits."""

from libc.math cimport INFINITY
from libc.stdint cimport int32_t, int64_t
from libc.string cimport memcpy

from journeys._core.base.types cimport UNREACHED
from journeys._core.index.steps cimport arrival_of, in_ticks
from journeys._core.lanes.flow cimport cell_of, live_cell
from journeys._core.lanes.vectors cimport (
    LINE,
    read_durations32,
    read_durations64,
    read_scaled,
    spread_departures32,
    spread_departures64,
)


cdef class DepartureLanes(Lanes):
    """If `timed`, the least duration to each node, and otherwise the latest departure, negated.

    The latter is what a foremost search finds in the other direction, from that node.
    """

    def __cinit__(self, _index, _level, _width, bint timed, *_):
        cdef Py_ssize_t steps = self.program.count
        self.timed = timed
        self.longest = arrival_of(&self.program, steps - 1) if steps else 0

    def extent(self):
        """The half ticks in a grain, and the grains that no duration exceeds."""
        return self.program.grain, self.longest

    def scale(self, double numerator, double denominator):
        """Have this sweep `read` as the bits of floats, a grain being this fraction, if it can."""
        cdef double infinity = INFINITY
        if self.program.wide or not self.timed or self.lead:
            return False
        self.numerator, self.denominator = numerator, denominator
        memcpy(&self.unreached, &infinity, sizeof(double))
        return True

    cdef size_t begin(self) except 0 nogil:
        cdef Py_ssize_t size = sizeof(int64_t) if self.program.wide else sizeof(int32_t)
        cdef Py_ssize_t lines = (self.count * size + LINE - 1) // LINE
        self.denominator = 0
        self.slots = lines * LINE // size
        self.load = lines * LINE
        return self.load << self.timed

    cdef void fill(
        self, char* cell, Py_ssize_t begin, Py_ssize_t count, int64_t value
    ) noexcept nogil:
        cdef Py_ssize_t slot
        if self.program.wide:
            for slot in range(begin, begin + count):
                (<int64_t*> cell)[slot] = value
        else:
            for slot in range(begin, begin + count):
                (<int32_t*> cell)[slot] = value

    cdef void clear(self, char* cell) noexcept nogil:
        self.fill(cell, 0, self.slots, -self.program.always)
        self.fill(cell, self.slots, self.slots * self.timed, self.program.always)

    cdef int seed(self, int32_t source, int32_t home, Py_ssize_t lane) except -1 nogil:
        self.fill(live_cell(self, source), lane, 1, self.program.always)
        self.fill(live_cell(self, home), lane, 1, self.program.always)
        self.fill(cell_of(self, source), self.slots + lane, self.timed, 0)
        self.fill(cell_of(self, home), self.slots + lane, self.timed, 0)
        return 0

    cdef int spread(self) except -1 nogil:
        if self.program.wide:
            return spread_departures64(self.level, self.batch, self.timed)
        return spread_departures32(self.level, self.batch, self.timed)

    cdef void read_node(self, int32_t node, int64_t* row) noexcept nogil:
        cdef const int64_t* wide = <int64_t*> cell_of(self, node)
        cdef const int32_t* narrow = <int32_t*> wide
        cdef int64_t left, always = self.program.always, grain = self.program.grain
        cdef Py_ssize_t lane
        if not self.timed:
            for lane in range(self.count):
                left = wide[lane] if self.program.wide else narrow[lane]
                if left == -always:
                    row[lane] = UNREACHED
                elif left == always:
                    row[lane] = -self.end
                else:
                    row[lane] = -in_ticks(&self.program, left) - self.lead
        elif self.denominator:
            read_scaled(
                self.level,
                narrow + self.slots,
                self.count,
                self.numerator,
                self.denominator,
                self.unreached,
                row,
            )
        elif self.program.wide:
            read_durations64(self.level, wide + self.slots, self.count, grain, row)
        else:
            read_durations32(self.level, narrow + self.slots, self.count, grain, row)
        cdef int64_t lead = self.lead
        for lane in range(self.count if self.timed and lead else 0):
            row[lane] -= lead if 0 < row[lane] < UNREACHED else 0
