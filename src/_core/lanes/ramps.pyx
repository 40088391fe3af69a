"""Fastest journeys from many sources over a timeline.

Once a journey has had to wait, all that matters of it is when it left, and such dates go in lanes
as they do for instants. Journeys that never wait may leave at any time in a range, so their date
rises with the time: a ramp. Where few windows are open at once there are few of those. They are
found first, source by source, and each is put in its lane when the sweep comes to it.
"""

from libc.stdint cimport int32_t, int64_t
from libc.stdlib cimport free

from journeys._core.base.heap cimport Entry, Heap, pop, push
from journeys._core.base.memory cimport allocate, reserve
from journeys._core.base.types cimport MANY_HOPS, NONE, UNREACHED, Query, Window
from journeys._core.index.envelope cimport Windows, append
from journeys._core.index.steps cimport always
from journeys._core.lanes.fastest cimport DepartureLanes
from journeys._core.lanes.flow cimport cell_of, cell_or_blank, live_cell
from journeys._core.lanes.parcels cimport (
    accept_departures32,
    accept_departures64,
    climb32,
    climb64,
    offer_departures32,
    offer_departures64,
)
from journeys._core.lanes.vectors cimport LINE
from journeys._core.sweep.timeline_classes cimport ClassTimeline

cdef enum:
    MOST_RAMPS = 1 << 22  # In one sweep, at 32 bytes each.

cdef int64_t UNUSED = -UNREACHED  # The node has had no ramp, so its bytes of them are undefined.
cdef int64_t LEVEL = -UNREACHED + 1  # All its ramps have ended, and are in its cell.


cdef class RampLanes(DepartureLanes):
    """The least duration to each node, unless the sweep leaves `saturated` set.

    It must be `timed`. `direct` finds the classes that never wait, and may leave out instants.
    Every finite edge is `origin` plus whole grains, or just short of that, and no duration exceeds
    `longest` grains.
    """

    cdef ClassTimeline direct
    cdef Windows classes  # Lane after lane, in order of arrival, each closed by one of no node.
    cdef Py_ssize_t* next_class  # By lane.
    cdef Heap coming  # The lanes, by when their next class arrives.
    cdef int64_t* rising_until  # By node.
    cdef char* ramp_block
    cdef Py_ssize_t ramp_room
    cdef char* ramps  # By node.

    def __cinit__(
        self,
        _index,
        _level,
        _width,
        _timed,
        ClassTimeline direct not None,
        int64_t origin,
        int64_t grain,
        int64_t longest,
    ):
        self.direct, self.longest = direct, longest
        self.program.origin, self.program.grain = origin, grain
        self.program.wide = longest >= always(False)
        self.program.always = always(self.program.wide)
        self.next_class = <Py_ssize_t*> allocate(self.width, sizeof(Py_ssize_t))
        self.rising_until = <int64_t*> allocate(self.nodes, sizeof(int64_t))

    def __dealloc__(self):
        free(self.classes.items)
        free(self.next_class)
        free(self.coming.entries)
        free(self.rising_until)
        free(self.ramp_block)

    cdef size_t begin(self) except 0 nogil:
        cdef size_t stride = DepartureLanes.begin(self)
        cdef Py_ssize_t node
        self.classes.count = self.coming.count = 0
        reserve(&self.ramp_block, &self.ramp_room, self.nodes * stride + LINE, 1)
        self.ramps = self.ramp_block + (-<size_t> self.ramp_block & (LINE - 1))
        for node in range(self.nodes):
            self.rising_until[node] = UNUSED
        return stride

    cdef int seed(self, int32_t source, int32_t home, Py_ssize_t lane) except -1 nogil:
        cdef Window closing = Window(UNREACHED, 0, 0, NONE, False)
        cdef Py_ssize_t place
        cdef int32_t node
        if self.saturated:
            return 0
        self.direct.run(Query(self.start, self.end, source, home, NONE, MANY_HOPS, False))
        self.spend(self.direct.log.count + self.nodes + self.timeline.count // 16)
        self.saturated = self.classes.count + self.direct.log.count > MOST_RAMPS
        if self.saturated:
            return 0
        self.come_home(home, lane)
        for place in range(self.direct.log.count):
            node = self.direct.log.items[place].label
            self.fill(
                live_cell(self, node),
                self.slots + lane,
                1,
                self.direct.value[node] // self.program.grain,
            )
        self.next_class[lane] = self.classes.count
        if self.direct.log.count:  # None, if the query ends before it starts.
            append(&self.classes, self.direct.log.items, self.direct.log.count)
        append(&self.classes, &closing, 1)
        return push(&self.coming, self.start, lane)

    cdef int come_home(self, int32_t home, Py_ssize_t lane) except -1 nogil:
        self.fill(live_cell(self, home), self.slots + lane, 1, 0)
        return 0

    cdef inline int64_t in_grains(self, int64_t time) noexcept nogil:
        # Times beyond those of the windows only need to stay in range.
        cdef int64_t grains = (time - self.program.origin) // self.program.grain
        return max(-self.longest, min(grains, self.longest))

    cdef inline char* ramp_of(self, int32_t node) noexcept nogil:
        return self.ramps + node * self.batch.stride

    cdef int catch_up(self, int64_t time) except -1 nogil:
        cdef const Window* found
        cdef char* ramp
        cdef Entry due
        while self.coming.entries[0].time <= time:
            due = pop(&self.coming)
            found = self.classes.items + self.next_class[due.node]
            while found.first + found.delay <= time:
                ramp = self.ramp_of(found.label)
                if self.rising_until[found.label] == UNUSED:
                    self.fill(ramp, 0, self.slots, 0)
                    self.fill(ramp, self.slots, self.slots, -self.program.always)
                self.fill(ramp, due.node, 1, found.delay // self.program.grain)
                self.fill(ramp, self.slots + due.node, 1, self.in_grains((found.last + 1) & ~1))
                self.rising_until[found.label] = max(
                    self.rising_until[found.label], found.last + 1 + found.delay
                )
                found += 1
            self.next_class[due.node] = found - self.classes.items
            push(&self.coming, found.first + found.delay, due.node)
        return 0

    cdef const char* held(self, int32_t node, int64_t time) except NULL nogil:
        cdef char* cell = cell_of(self, node)
        if self.coming.entries[0].time <= time:
            self.catch_up(time)
        if self.rising_until[node] <= LEVEL:
            return cell
        if time >= self.rising_until[node]:
            self.rising_until[node] = LEVEL
        if self.program.wide:
            climb64(self.level, self.ramp_of(node), cell, self.load, self.in_grains(time))
        else:
            climb32(self.level, self.ramp_of(node), cell, self.load, self.in_grains(time))
        return cell

    cdef bint offer(
        self, const char* carried, int32_t head, int64_t arrival, char* parcel
    ) noexcept nogil:
        cdef char* known = cell_or_blank(self, head)
        cdef char* ramp = self.ramp_of(head) if self.rising_until[head] > LEVEL else NULL
        if arrival < self.program.origin:  # Through a window that has always been open.
            return False
        arrival = self.in_grains(arrival) if ramp else 0
        if self.program.wide:
            return offer_departures64(self.level, carried, known, ramp, parcel, self.load, arrival)
        return offer_departures32(self.level, carried, known, ramp, parcel, self.load, arrival)

    cdef int accept(self, char* parcel, int32_t node, int64_t time) except -1 nogil:
        cdef char* cell = live_cell(self, node)
        cdef size_t load = self.load
        RampLanes.held(self, node, time)
        time = self.in_grains(time)
        if self.program.wide:
            return accept_departures64(self.level, parcel, cell, cell + load, load, time)
        return accept_departures32(self.level, parcel, cell, cell + load, load, time)
