"""Foremost journeys over a timeline.

A node that is reached looks only at its list in the current slice. The windows that open later are
read in order, and only while one of them can still lead somewhere new. Where the network is
connected, the search thus ends within a slice, however long the schedule is.
"""

from libc.stdint cimport int32_t, int64_t
from libc.stdlib cimport free

from journeys._core.base.heap cimport Entry, Heap, pop, push
from journeys._core.base.types cimport UNREACHED, Query, first_at_least
from journeys._core.index.timeline cimport (
    Listed, Timeline, delay_at, listed_at, opened_by, slice_before,
)
from journeys._core.index.timeline_index cimport TimelineIndex
from journeys._core.run.kernel cimport Kernel, ends_search, start_of
from journeys._core.sweep.timeline_sweep cimport label_for


cdef class ForemostTimeline(Kernel):
    """The earliest arrival at each node. It takes no bound on hops."""

    cdef Timeline timeline
    cdef Heap heap

    def __cinit__(self, TimelineIndex index not None):
        self.timeline = index.timeline

    def __dealloc__(self):
        free(self.heap.entries)

    cdef int search(self, const Query* query) except -1 nogil:
        cdef Timeline timeline = self.timeline
        cdef int64_t* arrival = self.value
        cdef Py_ssize_t position, opened = opened_by(&timeline, query.start), passed = 0
        cdef Py_ssize_t stop = opened_by(&timeline, query.end)
        cdef int64_t last_opening = -UNREACHED
        cdef Entry ready
        cdef Listed own
        self.heap.count = 0
        for seed in range(self.seed_count):
            arrival[self.seeds[seed].node] = start_of(self, query, seed)
            push(&self.heap, start_of(self, query, seed), self.seeds[seed].node)
        while self.heap.count:
            ready = pop(&self.heap)
            if ready.time <= arrival[ready.node]:
                if ends_search(self, query, ready.node):
                    break
                own = listed_at(&timeline, slice_before(&timeline, opened), ready.node)
                self.spend(own.end - own.begin + 4)
                while own.begin < own.end and own.begin[0] < opened:
                    position = own.begin[0]
                    if timeline.last[position] >= ready.time:
                        self.cross(position, ready.time, query)
                    own.begin += 1
                last_opening = max(last_opening, timeline.last_opening[ready.node])
            while passed < self.nodes and arrival[timeline.by_last_entry[passed]] <= ready.time:
                passed += 1
            if passed == self.nodes:
                break
            stop = min(stop, timeline.last_entry[timeline.by_last_entry[passed]] + 1)
            if opened < stop and timeline.first[opened] < self.next_due():
                opened = self.open_windows(opened, stop, last_opening, query)
        return 0

    cdef inline int64_t next_due(self) noexcept nogil:
        return self.heap.entries[0].time if self.heap.count else UNREACHED

    cdef Py_ssize_t open_windows(
        self, Py_ssize_t opened, Py_ssize_t stop, int64_t last_opening, const Query* query
    ) except -1 nogil:
        # Opens windows until the next arrival, and returns how many are open or past by then.
        cdef Timeline timeline = self.timeline
        cdef const int64_t* arrival = self.value
        cdef Py_ssize_t begin = opened
        cdef int64_t time, until = min(self.next_due(), last_opening + 1)
        while opened < stop and timeline.first[opened] < until:
            time = timeline.first[opened]
            if (arrival[timeline.tail[opened]] <= time) & (arrival[timeline.head[opened]] > time):
                self.cross(opened, time, query)
                until = min(until, self.next_due())
            opened += 1
        self.spend((opened - begin) // 8)
        if until > last_opening:  # Nothing that has been reached has a window left to open.
            return first_at_least(timeline.first, opened, stop, self.next_due())
        return opened

    cdef inline int cross(
        self, Py_ssize_t position, int64_t time, const Query* query
    ) except -1 nogil:
        cdef const Timeline* timeline = &self.timeline
        cdef int32_t parent, head = timeline.head[position]
        cdef int64_t delay = delay_at(timeline, position)
        if time + delay < self.value[head] and time + delay <= query.end:
            self.value[head] = time + delay
            push(&self.heap, time + delay, head)
            if query.tracing:
                parent = self.best[timeline.tail[position]]
                self.best[head] = label_for(self, timeline, parent, position)
        return 0
