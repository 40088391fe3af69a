"""The sweep of timeline_sweep.pyx from many sources at once, whatever a lane holds.

A leg travels as a parcel: a copy of its tail's cell, made only if it beats the head's. What goes on
from an arrival is only the lanes that gained by it, so a wave dies out as it does for one source.
"""

from libc.stdint cimport int32_t, int64_t, uint8_t
from libc.stdlib cimport free
from libc.string cimport memset

from agenda cimport (
    clear_agenda,
    drop_parcel,
    due_after,
    free_agenda,
    new_parcel,
    next_due,
    parcel_at,
    post,
    take_due,
)
from basics cimport NONE, prefetch
from heap cimport Entry
from journeys._core.timeline_index cimport TimelineIndex
from memory cimport allocate
from open_windows cimport Opens, clear_open_windows, free_open_windows, make_open_windows, open_at
from timeline cimport Timeline, delay_at, opened_by
from vectors cimport AHEAD, LINE

cdef enum:
    ADDRESS = 32  # The bytes after a parcel's load, which name its node.
    WINDOWS_AT_ONCE = 1 << 14


cdef class Flow(Kernel):
    """Cells of lanes, and their way through the index if that is a timeline."""

    def __cinit__(self, index, *_):
        if isinstance(index, TimelineIndex):
            self.timeline = (<TimelineIndex> index).timeline
            self.full = <uint8_t*> allocate(self.nodes, sizeof(uint8_t))
            make_open_windows(&self.lists, &self.timeline)

    def __dealloc__(self):
        free(self.full)
        free_agenda(&self.agenda)
        free_open_windows(&self.lists)

    cdef const char* held(self, int32_t node, int64_t time) except NULL nogil:
        # What a window carries that opens at a live node.
        return cell_of(self, node)

    cdef bint offer(
        self, const char* carried, int32_t head, int64_t arrival, char* parcel
    ) noexcept nogil:
        # As in parcel_loops.h.
        return False

    cdef int accept(self, char* parcel, int32_t node, int64_t time) except -1 nogil:
        # Likewise.
        return False

    cdef int run_timeline(
        self, const int32_t* sources, Py_ssize_t count, int64_t start, int64_t end
    ) except -1 nogil:
        cdef const Timeline* timeline = &self.timeline
        cdef Py_ssize_t lane, passed = 0
        cdef Py_ssize_t opened = opened_by(timeline, start - 1), stop = opened_by(timeline, end)
        cdef Entry due
        cdef int32_t node
        clear_agenda(&self.agenda, timeline.least_delay, self.load + ADDRESS)
        clear_open_windows(&self.lists, timeline)
        memset(self.full, 0, self.nodes)
        self.blank_parcel = new_parcel(&self.agenda)
        for lane in range(count):
            pass_on(self, sources[lane], NONE, start, opened)
        while True:
            if opened < stop and timeline.first[opened] < next_due(&self.agenda):
                opened = open_windows(self, opened, stop)
                continue
            if next_due(&self.agenda) > end:
                return 0
            due = take_due(&self.agenda)
            node = address_of(self, due.node)[0]
            if not self.full[node] and self.accept(load_of(self, due.node), node, due.time):
                pass_on(self, node, due.node, due.time, opened)
                while self.full[timeline.by_last_entry[passed]] and passed + 1 < self.nodes:
                    passed += 1
                    stop = min(stop, timeline.last_entry[timeline.by_last_entry[passed]] + 1)
                if self.full[timeline.by_last_entry[passed]]:
                    return 0
            drop_parcel(&self.agenda, due.node)


cdef inline char* load_of(Flow self, int32_t parcel) noexcept nogil:
    return <char*> parcel_at(&self.agenda, parcel)


cdef inline int32_t* address_of(Flow self, int32_t parcel) noexcept nogil:
    return <int32_t*> (load_of(self, parcel) + self.load)


cdef inline int send(
    Flow self, const char* carried, int32_t head, int64_t time, int64_t delay
) except -1 nogil:
    # Returns whether the leg was worth sending.
    if not self.offer(carried, head, time + delay, load_of(self, self.blank_parcel)):
        return False
    address_of(self, self.blank_parcel)[0] = head
    post(&self.agenda, time, delay, self.blank_parcel)
    self.blank_parcel = new_parcel(&self.agenda)
    return True


cdef inline int pass_on(
    Flow self, int32_t node, int32_t parcel, int64_t time, Py_ssize_t opened
) except -1 nogil:
    # Sends a parcel, or without one the node's cell, through the windows that are open.
    cdef Opens opens = open_at(&self.lists, &self.timeline, node, time, opened)
    cdef const char* carried
    self.spend(4 * (opens.end - opens.begin) + 16)
    while opens.begin < opens.end:
        if not self.full[opens.begin.head]:
            carried = cell_of(self, node) if parcel == NONE else load_of(self, parcel)
            send(self, carried, opens.begin.head, time, opens.begin.delay)
        opens.begin += 1
    return 0


cdef inline Py_ssize_t open_windows(Flow self, Py_ssize_t opened, Py_ssize_t stop) except -1 nogil:
    # Opens windows until the next arrival, and returns how many are open or past by then.
    cdef const Timeline* timeline = &self.timeline
    cdef int64_t time, delay, until = next_due(&self.agenda)
    cdef int32_t tail, head
    cdef size_t line
    while opened < stop and timeline.first[opened] < until:
        tail, head = timeline.tail[opened], timeline.head[opened]
        if self.batch.prefetching and opened + AHEAD < stop:
            for line in range(self.load // LINE):
                prefetch(cell_of(self, timeline.tail[opened + AHEAD]) + line * LINE)
            for line in range(self.batch.stride // LINE):
                prefetch(cell_of(self, timeline.head[opened + AHEAD]) + line * LINE)
        if self.batch.live[tail] and not self.full[head]:
            time, delay = timeline.first[opened], delay_at(timeline, opened)
            if send(self, self.held(tail, time), head, time, delay):
                until = due_after(until, time, delay)
        opened += 1
        if opened % WINDOWS_AT_ONCE == 0:
            self.spend(WINDOWS_AT_ONCE)
    return opened
