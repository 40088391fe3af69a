"""The sweep of sweep/timeline_sweep.pyx from many sources at once, whatever a lane holds.

A leg travels as a parcel: a copy of its tail's cell, made only if it beats the head's. What goes on
from an arrival is only the lanes that gained by it, so a wave dies out as it does for one source.
"""

from libc.stdint cimport int32_t, int64_t, uint8_t
from libc.stdlib cimport free
from libc.string cimport memset

from journeys._core.base.heap cimport Entry
from journeys._core.base.memory cimport allocate, reserve
from journeys._core.base.types cimport NONE, UNREACHED, prefetch
from journeys._core.index.timeline cimport (
    Listed, Timeline, delay_at, listed_at, opened_by, slice_before,
)
from journeys._core.index.timeline_index cimport TimelineIndex
from journeys._core.lanes.vectors cimport AHEAD, LINE
from journeys._core.sweep.agenda cimport (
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
from journeys._core.sweep.open_windows cimport (
    Opens, clear_open_windows, free_open_windows, make_open_windows, open_at,
)

cdef enum:
    WINDOWS_AT_ONCE = 1 << 14


cdef class Flow(Kernel):
    """Cells of lanes, and their way through the index if that is a timeline."""

    def __cinit__(self, index, *_):
        cdef TimelineIndex whole
        if isinstance(index, TimelineIndex):
            whole = index
            self.timeline = self.lasting = whole.timeline
            # Only a leg without a delay can arrive once the instants of its moment have opened.
            if whole.lasting is not None and self.timeline.least_delay:
                self.lasting = whole.lasting.timeline
            self.full = <uint8_t*> allocate(self.nodes, sizeof(uint8_t))
            self.open_until = <int64_t*> allocate(self.nodes, sizeof(int64_t))
            make_open_windows(&self.lists, &self.lasting)

    def __dealloc__(self):
        free(self.addresses)
        free(self.full)
        free(self.open_until)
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
        clear_agenda(&self.agenda, timeline, self.load)
        clear_open_windows(&self.lists, &self.lasting)
        memset(self.full, 0, self.nodes)
        self.lasting_opened = opened_by(&self.lasting, start - 1)
        find_open(self)
        self.blank_parcel = new_parcel(&self.agenda)
        for lane in range(count):
            pass_on(self, sources[lane], NONE, start)
        while True:
            if opened < stop and timeline.first[opened] < next_due(&self.agenda):
                opened = open_windows(self, opened, stop)
                continue
            if next_due(&self.agenda) > end:
                return 0
            take_due(&self.agenda, &due)
            node = self.addresses[due.node]
            if not self.full[node] and self.accept(load_of(self, due.node), node, due.time):
                pass_on(self, node, due.node, due.time)
                while self.full[timeline.by_last_entry[passed]] and passed + 1 < self.nodes:
                    passed += 1
                    stop = min(stop, timeline.last_entry[timeline.by_last_entry[passed]] + 1)
                if self.full[timeline.by_last_entry[passed]]:
                    return 0
            drop_parcel(&self.agenda, due.node)


cdef inline char* load_of(Flow self, int32_t parcel) noexcept nogil:
    return <char*> parcel_at(&self.agenda, parcel)


cdef inline int send(
    Flow self, const char* carried, int32_t head, int64_t time, int64_t delay
) except -1 nogil:
    # Returns whether the leg was worth sending.
    if not self.offer(carried, head, time + delay, load_of(self, self.blank_parcel)):
        return False
    reserve(&self.addresses, &self.address_room, self.agenda.parcel_count, sizeof(int32_t))
    self.addresses[self.blank_parcel] = head
    post(&self.agenda, time, delay, self.blank_parcel)
    self.blank_parcel = new_parcel(&self.agenda)
    return True


cdef inline int pass_on(Flow self, int32_t node, int32_t parcel, int64_t time) except -1 nogil:
    # Sends a parcel, or without one the node's cell, through the windows that are open.
    if self.open_until[node] < time:
        return self.spend(16)
    cdef Opens opens = open_at(&self.lists, &self.lasting, node, time, self.lasting_opened)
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
    cdef Timeline timeline = self.timeline
    cdef const uint8_t* live = self.batch.live
    cdef const uint8_t* full = self.full
    cdef int64_t* open_until = self.open_until
    cdef int64_t time, delay, until = next_due(&self.agenda)
    cdef Py_ssize_t fetch_until = stop - AHEAD if self.batch.prefetching else 0
    cdef Py_ssize_t lasting_opened = self.lasting_opened
    cdef bint all_last = self.lasting.count == timeline.count
    cdef int32_t tail, head
    while opened < stop and timeline.first[opened] < until:
        tail, head = timeline.tail[opened], timeline.head[opened]
        if opened < fetch_until:
            fetch_cells(self, timeline.tail[opened + AHEAD], timeline.head[opened + AHEAD])
        if not full[head]:
            open_until[tail] = max(open_until[tail], timeline.last[opened])
            if live[tail]:
                time, delay = timeline.first[opened], delay_at(&timeline, opened)
                if send(self, self.held(tail, time), head, time, delay):
                    until = due_after(until, time, delay)
        lasting_opened += all_last | (timeline.last[opened] > timeline.first[opened])
        opened += 1
        if opened & (WINDOWS_AT_ONCE - 1) == 0:
            self.spend(WINDOWS_AT_ONCE)
    self.lasting_opened = lasting_opened
    return opened


cdef inline void fetch_cells(Flow self, int32_t tail, int32_t head) noexcept nogil:
    cdef size_t line
    for line in range(self.load // LINE):
        prefetch(cell_of(self, tail) + line * LINE)
    for line in range(self.batch.stride // LINE):
        prefetch(cell_of(self, head) + line * LINE)


cdef void find_open(Flow self) noexcept nogil:
    # Sets `open_until` for a sweep that is about to begin.
    cdef Py_ssize_t node, opened = self.lasting_opened
    cdef Listed own
    for node in range(self.nodes):
        self.open_until[node] = -UNREACHED
        own = listed_at(&self.lasting, slice_before(&self.lasting, opened), node)
        while own.begin < own.end and own.begin[0] < opened:
            self.open_until[node] = max(self.open_until[node], self.lasting.last[own.begin[0]])
            own.begin += 1
