"""Binds a graph's arrays once, so that a query pays nothing to reach them."""

from libc.stdint cimport int32_t, int64_t

from journeys._core.index.steps cimport Step, always
from journeys._core.index.windows cimport Arc


cdef class Index:
    """Arrays that the kernels trust. If `backward`, arcs and time are reversed."""

    @property
    def parts(self):
        """The first arguments that it was made from."""
        return self.arrays


cdef class ArcIndex(Index):
    """The arrays of windows.pxd."""

    def __init__(
        self,
        const int32_t[::1] first_arc,
        const Arc[::1] arcs,
        const int64_t[::1] first,
        const int64_t[::1] last,
        const int64_t[::1] delay,
        int64_t least_delay,
        int64_t period,
        bint backward,
    ):
        self.arrays = first_arc.base, arcs.base, first.base, last.base, delay.base
        self.nodes = first_arc.shape[0] - 1
        self.backward = backward
        self.graph.first_arc = &first_arc[0]
        self.graph.arcs = &arcs[0]
        if first.shape[0]:
            self.graph.first = &first[0]
            self.graph.last = &last[0]
            self.graph.delay = &delay[0]
        self.graph.delay_mask = 0 if delay.shape[0] == 1 else -1
        self.graph.least_delay = least_delay
        self.graph.period = period


cdef class StepIndex(Index):
    """The arrays of steps.pxd. A row of `times` has the bytes of two 32-bit or 64-bit times."""

    def __init__(
        self,
        const int32_t[:, ::1] steps,
        const unsigned char[:, ::1] times,
        const int32_t[:, ::1] cycles,
        int64_t origin,
        int64_t grain,
        const int32_t[:, ::1] uses,
        const int32_t[::1] by_last_write,
        bint backward,
    ):
        self.arrays = steps.base, times.base, cycles.base, origin, grain, uses.base, by_last_write
        self.nodes = by_last_write.shape[0]
        self.backward = backward
        self.program.count = steps.shape[0]
        self.program.cells = uses.shape[1]
        self.program.cycle_count = cycles.shape[0]
        self.program.wide = times.shape[1] == 2 * sizeof(int64_t)
        self.program.origin = origin
        self.program.grain = grain
        self.program.always = always(self.program.wide)
        if steps.shape[0]:
            self.program.steps = <const Step*> &steps[0, 0]
            self.program.times = &times[0, 0]
        if self.nodes:
            self.program.first_read = &uses[0, 0]
            self.program.last_read = &uses[1, 0]
            self.program.last_write = &uses[2, 0]
            self.program.by_last_write = &by_last_write[0]
        if cycles.shape[0]:
            self.program.cycles = &cycles[0, 0]

    @property
    def longest_cycle(self):
        """The most steps that one zero-delay cycle has."""
        cdef const int32_t* cycles = self.program.cycles
        cdef Py_ssize_t cycle, longest = 0
        for cycle in range(self.program.cycle_count):
            longest = max(longest, cycles[2 * cycle + 1] - cycles[2 * cycle])
        return longest
