"""Binds the arrays of a timeline."""

from libc.stdint cimport int32_t, int64_t
from libc.stdlib cimport free

from journeys._core.base.memory cimport zeroed
from journeys._core.index.timeline cimport Listed, Timeline, listed_at, opened_by, slice_before


cdef class TimelineIndex(Index):
    """The arrays of timeline.pxd. There is at least one slice, even without a window."""

    def __init__(
        self,
        const int32_t[::1] tail,
        const int32_t[::1] head,
        const int64_t[::1] first,
        const int64_t[::1] last,
        const int64_t[::1] delay,
        int64_t least_delay,
        int64_t greatest_delay,
        int slice_bits,
        const int64_t[::1] slice_start,
        const int32_t[::1] first_listed,
        const int32_t[::1] listed,
        const int64_t[::1] last_opening,
        const int32_t[::1] last_entry,
        const int32_t[::1] by_last_entry,
        bint backward,
        TimelineIndex lasting,
    ):
        cdef Py_ssize_t slice_, size
        self.arrays = (
            tail.base, head.base, first.base, last.base, delay.base,
            slice_start, first_listed, listed, last_opening, last_entry, by_last_entry,
        )
        self.nodes = self.timeline.nodes = last_entry.shape[0]
        self.backward, self.lasting = backward, lasting
        self.timeline.count = tail.shape[0]
        self.timeline.delay_mask = 0 if delay.shape[0] == 1 else -1
        self.timeline.least_delay, self.timeline.greatest_delay = least_delay, greatest_delay
        self.timeline.slice_bits = slice_bits
        self.timeline.slices = slice_start.shape[0]
        self.timeline.slice_start = &slice_start[0]
        self.timeline.first_listed = &first_listed[0]
        self.timeline.listed = &listed[0]
        if tail.shape[0]:
            self.timeline.tail, self.timeline.head = &tail[0], &head[0]
            self.timeline.first, self.timeline.last = &first[0], &last[0]
            self.timeline.delay = &delay[0]
        if self.nodes:
            self.timeline.last_opening = &last_opening[0]
            self.timeline.last_entry = &last_entry[0]
            self.timeline.by_last_entry = &by_last_entry[0]
        for slice_ in range(slice_start.shape[0]):
            size = first_listed[(slice_ + 1) * self.nodes] - first_listed[slice_ * self.nodes]
            self.timeline.widest_slice = max(self.timeline.widest_slice, size)

    def count_open(self, int64_t time):
        """How many windows are open at `time` and beyond, on how many arcs, from how many nodes."""
        cdef const Timeline* timeline = &self.timeline
        cdef Py_ssize_t opened = opened_by(timeline, time), windows = 0, arcs = 0, tails = 0, before
        cdef int32_t* last_tail = <int32_t*> zeroed(self.nodes, sizeof(int32_t))  # Plus one.
        cdef int32_t node, position
        cdef Listed own
        with nogil:
            for node in range(self.nodes):
                own, before = listed_at(timeline, slice_before(timeline, opened), node), windows
                while own.begin < own.end and own.begin[0] < opened:
                    position = own.begin[0]
                    own.begin += 1
                    if timeline.last[position] > time:
                        windows += 1
                        arcs += last_tail[timeline.head[position]] != node + 1
                        last_tail[timeline.head[position]] = node + 1
                tails += windows > before
        free(last_tail)
        return windows, arcs, tails
