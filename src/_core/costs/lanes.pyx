"""The sweep of sweep.pyx from many sources at once, in lanes of 32 or 64 bits."""

from libc.math cimport INFINITY
from libc.stdint cimport int32_t, int64_t
from libc.string cimport memcpy

from journeys._core.costs.indexes cimport StepCosts
from journeys._core.index.steps cimport always
from journeys._core.lanes.flow cimport cell_of, live_cell
from journeys._core.lanes.lanes cimport Lanes
from journeys._core.lanes.vectors cimport (
    LINE, read_durations32, read_durations64, read_scaled, spread_costs32, spread_costs64,
)


cdef class CostLanes(Lanes):
    """The least cost to each node. `extent` and `scale` are those of `DepartureLanes`."""

    cdef StepCosts costs
    cdef double numerator, denominator

    def __cinit__(self, _index, _level, _width, StepCosts costs not None):
        self.costs, self.counts_hops = costs, True

    def extent(self):
        return self.costs.grain, self.costs.most

    def scale(self, double numerator, double denominator):
        cdef double infinity = INFINITY
        if self.costs.wide:
            return False
        self.numerator, self.denominator = numerator, denominator
        memcpy(&self.unreached, &infinity, sizeof(double))
        return True

    cdef size_t begin(self) except 0 nogil:
        self.denominator = 0
        self.load = (self.count * (8 if self.costs.wide else 4) + LINE - 1) // LINE * LINE
        return self.load

    cdef inline void put(self, char* cell, Py_ssize_t lane, int64_t cost) noexcept nogil:
        if self.costs.wide:
            (<int64_t*> cell)[lane] = cost
        else:
            (<int32_t*> cell)[lane] = cost

    cdef void clear(self, char* cell) noexcept nogil:
        cdef Py_ssize_t lane
        for lane in range(<Py_ssize_t> self.load // (8 if self.costs.wide else 4)):
            self.put(cell, lane, always(self.costs.wide))

    cdef int seed(self, int32_t source, int32_t home, Py_ssize_t lane) except -1 nogil:
        self.put(live_cell(self, source), lane, 0)
        self.put(live_cell(self, home), lane, 0)
        return 0

    cdef int spread(self) except -1 nogil:
        if self.costs.wide:
            return spread_costs64(self.level, self.batch, <const int64_t*> self.costs.costs)
        return spread_costs32(self.level, self.batch, <const int32_t*> self.costs.costs)

    cdef void read_node(self, int32_t node, int64_t* row) noexcept nogil:
        cdef const int32_t* cell = <int32_t*> cell_of(self, node)
        if self.denominator:
            read_scaled(
                self.level, cell, self.count, self.numerator, self.denominator, self.unreached, row
            )
        elif self.costs.wide:
            read_durations64(self.level, <const int64_t*> cell, self.count, self.costs.grain, row)
        else:
            read_durations32(self.level, cell, self.count, self.costs.grain, row)
