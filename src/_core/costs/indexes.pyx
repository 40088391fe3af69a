"""Binds the arrays that the searches for the cheapest journeys read."""

from libc.stdint cimport int32_t, int64_t

from journeys._core.base.signals cimport listen_at
from journeys._core.base.types cimport NONE, first_at_least


cdef class StepCosts:
    """`costs` are the bytes of a count of grains a step. No journey of use exceeds `most`."""

    def __init__(self, const unsigned char[::1] costs, bint wide, int64_t grain, int64_t most):
        self.array, self.wide, self.grain, self.most = costs, wide, grain, most
        self.costs = &costs[0] if costs.shape[0] else NULL


cdef class CostIndex(Index):
    """The arrays of indexes.pxd. It fills `reach`."""

    def __init__(self, first_window, head, first, last, delay, cost, int64_t[::1] reach, period):
        cdef Py_ssize_t node, window
        self.first_window, self.head, self.first, self.last = first_window, head, first, last
        self.delay, self.cost, self.reach, self.period = delay, cost, reach, period
        self.nodes = self.first_window.shape[0] - 1
        with nogil:
            for node in range(self.nodes):
                for window in range(self.first_window[node], self.first_window[node + 1]):
                    reach[window] = self.last[window]
                    if window > self.first_window[node]:
                        reach[window] = max(reach[window], reach[window - 1])

    def find_cheapest(
        self,
        const int32_t[::1] tail,
        const int32_t[::1] head,
        const int64_t[::1] departure,
        const int64_t[::1] arrival,
        int64_t[::1] out,
    ):
        """For each leg, the first of the cheapest windows that serve it, or -1."""
        cdef Py_ssize_t leg, begin, window
        cdef int64_t time, shift
        with nogil:
            for leg in range(out.shape[0]):
                out[leg], time = NONE, departure[leg]
                begin, window = self.first_window[tail[leg]], self.first_window[tail[leg] + 1]
                if not self.period:
                    window = first_at_least(&self.first[0], begin, window, time + 1)
                while window > begin and (self.period or self.reach[window - 1] >= time):
                    window -= 1
                    shift = next_copy(self, window, time)
                    if (
                        self.head[window] == head[leg]
                        and self.delay[window] == arrival[leg] - time
                        and self.first[window] + shift <= time <= self.last[window] + shift
                        and (out[leg] == NONE or self.cost[window] <= self.cost[out[leg]])
                    ):
                        out[leg] = window
                listen_at(leg)
