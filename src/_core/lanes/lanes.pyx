"""What the sweeps from many sources share: a cell has a lane for each source.

Steps whose tail holds nothing are skipped, and a cell is cleared only when it is first written, so
the parts of a graph that no source reaches cost next to nothing. The loops are in lane_loops.h.
"""

from libc.stdint cimport int32_t, int64_t, uint8_t
from libc.stdlib cimport free
from libc.string cimport memset

from journeys._core.base.memory cimport allocate, zeroed
from journeys._core.base.types cimport ENDLESS, UNREACHED, prefetch
from journeys._core.index.indexes cimport StepIndex
from journeys._core.index.steps cimport Stretch, stretch_between
from journeys._core.lanes.flow cimport cell_of
from journeys._core.lanes.vectors cimport LINE, best_level, fill_row

cdef enum:
    BATCH = 4096  # Steps.
    NEAR_CACHE = 1 << 19  # Cells of up to this many bytes need no prefetching.
    ROWS_AHEAD = 6
    SHORT_ROW = 64  # The processor finds the way along longer ones by itself.


def supported_level():
    """0 for the baseline, 1 if the processor has AVX2, and 2 for AVX-512."""
    return best_level()


def steps_shape(StepIndex index not None):
    """The number of steps, the number of cells, and whether times need 64 bits."""
    return index.program.count, index.program.cells, index.program.wide


cdef class Lanes(Flow):
    """A sweep from up to `width` sources, over a program or a timeline, with
    instructions of at most `level`."""

    def __cinit__(self, index, int level, Py_ssize_t width, *_):
        if isinstance(index, StepIndex):
            self.program = (<StepIndex> index).program
        else:
            self.program.cells = self.nodes
        self.level = min(level, best_level())
        self.width = width
        self.batch.live = <uint8_t*> zeroed(self.program.cells, sizeof(uint8_t))
        self.batch.steps = <const int32_t*> self.program.steps
        self.batch.times = self.program.times
        self.batch.wide = self.program.wide
        self.batch.nodes = self.nodes

    def __dealloc__(self):
        free(self.batch.live)
        free(self.block)

    def sweep(
        self, const int32_t[::1] sources, const int32_t[::1] homes, int64_t start, int64_t end
    ):
        """Run through the index. The arguments are those of `values`, with a source a lane."""
        cdef Py_ssize_t lane
        cdef int32_t home
        if not 0 < sources.shape[0] == homes.shape[0] <= self.width:
            raise ValueError(f"a sweep takes 1 to {self.width} sources")
        self.count, self.end = sources.shape[0], end
        self.start = start - self.lead if start > -ENDLESS else start
        self.unreached, self.saturated = UNREACHED, False
        with nogil:
            self.batch.stride = self.begin()
            make_cells(self)
            for lane in range(self.count):
                home = homes[lane] if self.legend is None else sources[lane]
                self.seed(sources[lane], home, lane)
            if self.timeline.slices == 0:  # Every timeline has one, so the index is a program.
                self.run_program(&sources[0])
            elif not self.saturated:
                self.run_timeline(&sources[0], self.count, self.start, self.end)
            # Here a home sends too, by rules that do not hold for a first leg.
            for lane in range(0 if self.legend is None else self.count):
                if homes[lane] != sources[lane]:
                    self.come_home(homes[lane], lane)
            self.finish()

    def read(self, const int32_t[::1] nodes, int64_t[:, :] out):
        """Fill a row of `out` for each node with the optimised field of every lane."""
        cdef Py_ssize_t row, lane, count = self.count
        cdef int64_t* values
        if out.shape[0] != nodes.shape[0] or out.shape[1] != count or not count:
            raise ValueError("out must have a row for each node and a column for each source")
        if count > 1 and out.strides[1] != sizeof(int64_t):
            raise ValueError("the rows of out must be contiguous")
        with nogil:
            for row in range(nodes.shape[0]):
                values = &out[row, 0]
                if row + ROWS_AHEAD < nodes.shape[0]:
                    for lane in range(0, min(count, SHORT_ROW), 8):
                        prefetch(&out[row + ROWS_AHEAD, lane])
                if self.batch.live[nodes[row]]:
                    self.read_node(nodes[row], values)
                else:
                    fill_row(self.level, values, count, self.unreached)
                self.spend(count // 8 + 1)

    def holding(self):
        """A byte for each node, which is 0 if no lane of the last sweep reached it."""
        return (<char*> self.batch.live)[:self.nodes]

    cdef size_t begin(self) except 0 nogil:
        # Returns the bytes of a cell for `count` lanes, and sets `load`.
        self.load = LINE
        return LINE

    cdef void clear(self, char* cell) noexcept nogil:
        memset(cell, 0, self.batch.stride)

    cdef int seed(self, int32_t source, int32_t home, Py_ssize_t lane) except -1 nogil:
        # Puts the empty journey in one lane of both nodes.
        with gil:
            raise TypeError("Lanes is only a base class")

    cdef int come_home(self, int32_t home, Py_ssize_t lane) except -1 nogil:
        # Puts it in one more, once the sweep is over.
        return self.seed(home, home, lane)

    cdef int spread(self) except -1 nogil:
        # Runs `batch`. If the kernel counts hops, returns whether a cell changed.
        return False

    cdef int finish(self) except -1 nogil:
        return 0

    cdef void read_node(self, int32_t node, int64_t* row) noexcept nogil:
        pass

    cdef int run_program(self, const int32_t* sources) except -1 nogil:
        cdef Stretch stretch = stretch_between(&self.program, self.start, self.end)
        cdef Py_ssize_t lane, cycle, begin, end, step = self.program.count
        for lane in range(self.count):
            step = min(step, self.program.first_read[sources[lane]])
        step = max(step, stretch.begin)
        self.batch.start = stretch.start
        for cycle in range(self.program.cycle_count if self.counts_hops else 0):
            begin, end = self.program.cycles[2 * cycle], self.program.cycles[2 * cycle + 1]
            if step < end <= stretch.end:
                self.run_steps(step, begin)
                while self.run_steps(begin, end):
                    pass
                step = end
        return self.run_steps(step, stretch.end)

    cdef int run_steps(self, Py_ssize_t step, Py_ssize_t end) except -1 nogil:
        cdef Py_ssize_t stop
        cdef bint changed = False
        while step < end:
            stop = min(step + BATCH, end)
            self.batch.begin, self.batch.end = step, stop
            changed |= self.spread()
            self.spend(stop - step)
            step = stop
        return changed


cdef int make_cells(Lanes self) except -1 nogil:
    cdef size_t size = (self.program.cells + 1) * self.batch.stride + LINE
    if size > self.block_size:
        free(self.block)
        self.block, self.block_size = NULL, 0
        self.block = allocate(size, 1)
        self.block_size = size
    self.batch.cells = <char*> self.block + (-<size_t> self.block & (LINE - 1))
    self.batch.blank = cell_of(self, self.program.cells)
    self.batch.prefetching = size > NEAR_CACHE
    self.clear(self.batch.blank)
    memset(self.batch.live, 0, self.program.cells)
    return 0
