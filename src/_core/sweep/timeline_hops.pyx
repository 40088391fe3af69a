"""Journeys that count hops over a timeline.

A node holds the fewest hops that have reached it so far. A leg is not sent if one with no more hops
is already due there as soon.
"""

from libc.stdint cimport int32_t, int64_t
from libc.stdlib cimport free

from journeys._core.base.heap cimport Entry
from journeys._core.base.memory cimport allocate
from journeys._core.base.types cimport MANY_HOPS, NONE, UNREACHED, Query
from journeys._core.index.timeline cimport Timeline, delay_at
from journeys._core.sweep.agenda cimport (
    drop_parcel, due_after, new_parcel, next_due, parcel_at, post, take_due,
)
from journeys._core.sweep.open_windows cimport Opens, open_at
from journeys._core.sweep.timeline_sweep cimport TimelineSweep, label_for

cdef struct Leg:
    int32_t node
    int32_t hops
    int32_t parent
    int32_t position

cdef struct Holder:
    int64_t promised_time
    int32_t promised_hops
    int32_t label


cdef class HopTimeline(TimelineSweep):
    """The fewest hops, and the earliest arrival with those.

    With `arrival_first`, the earliest arrival, and the fewest hops for that.
    """

    cdef bint arrival_first
    cdef int32_t* hops
    cdef Holder* holders

    def __cinit__(self, _, bint arrival_first):
        self.arrival_first = arrival_first
        self.hops = <int32_t*> allocate(self.nodes, sizeof(int32_t))
        self.holders = <Holder*> allocate(self.nodes, sizeof(Holder))

    def __dealloc__(self):
        free(self.hops)
        free(self.holders)

    cdef int search(self, const Query* query) except -1 nogil:
        cdef Py_ssize_t node
        cdef Entry due
        cdef Leg leg
        self.prepare(query, sizeof(Leg))
        for node in range(self.nodes):
            self.hops[node] = MANY_HOPS
            self.holders[node] = Holder(UNREACHED, MANY_HOPS, NONE)
        self.arrive(Leg(query.source, 0, NONE, NONE), query.start)
        while self.open_windows() <= self.query.end:
            take_due(&self.agenda, &due)
            leg = (<Leg*> parcel_at(&self.agenda, due.node))[0]
            drop_parcel(&self.agenda, due.node)
            if leg.hops < self.hops[leg.node]:
                self.arrive(leg, due.time)
        return 0

    cdef inline int64_t open_windows(self) except? -1 nogil:
        # Opens windows until the next arrival, and returns its time.
        cdef Timeline timeline = self.timeline
        cdef const int32_t* hops = self.hops
        cdef Py_ssize_t opened = self.opened, stop = self.stop
        cdef int64_t time, delay, until = min(next_due(&self.agenda), self.query.end + 1)
        cdef int32_t tail, head
        while opened < stop and timeline.first[opened] < until:
            tail, head = timeline.tail[opened], timeline.head[opened]
            if hops[tail] < hops[head] - 1:
                time, delay = timeline.first[opened], delay_at(&timeline, opened)
                if self.send(tail, head, opened, time, delay):
                    until = due_after(until, time, delay)
            opened += 1
        self.spend((opened - self.opened) // 8 + 4)
        self.opened = opened
        return next_due(&self.agenda)

    cdef inline int arrive(self, Leg leg, int64_t time) except -1 nogil:
        cdef int64_t value = time if self.arrival_first else leg.hops
        cdef Opens opens
        self.hops[leg.node] = leg.hops
        if self.query.tracing:
            self.holders[leg.node].label = label_for(self, &self.timeline, leg.parent, leg.position)
        if value <= self.value[leg.node]:
            self.value[leg.node] = value
            if self.query.tracing:
                self.best[leg.node] = self.holders[leg.node].label
        if leg.node == self.query.target:
            self.query.max_hops = leg.hops - 1
            if self.arrival_first or leg.hops <= 1:
                self.query.end = time
        opens = open_at(&self.lists, &self.timeline, leg.node, time, self.opened)
        self.work += opens.end - opens.begin
        while opens.begin < opens.end:
            if leg.hops < self.hops[opens.begin.head] - 1:
                self.send(leg.node, opens.begin.head, opens.begin.position, time, opens.begin.delay)
            opens.begin += 1
        return 0

    cdef inline int send(
        self, int32_t tail, int32_t head, int32_t position, int64_t time, int64_t delay
    ) except -1 nogil:
        # Returns whether the leg was worth sending.
        cdef Holder* receiver = self.holders + head
        cdef int32_t parcel, hops = self.hops[tail] + 1
        if hops > self.query.max_hops:
            return False
        if hops >= receiver.promised_hops and time + delay >= receiver.promised_time:
            return False
        if hops <= receiver.promised_hops:
            receiver.promised_hops, receiver.promised_time = hops, time + delay
        parcel = new_parcel(&self.agenda)
        (<Leg*> parcel_at(&self.agenda, parcel))[0] = Leg(
            head, hops, self.holders[tail].label, position
        )
        post(&self.agenda, time, delay, parcel)
        return True
