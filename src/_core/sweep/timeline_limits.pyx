"""Fastest journeys on a mesh, where each change of a delay would breed classes at every node.

Departures are cut into blocks, and three searches a block say how long a way may take to each node
and still be part of a fastest journey:

1. A foremost search from the start of the block gives an upper bound on each duration. It also says
   when this block overtakes the one before, whose journeys are of no use from then on. Blocks run
   from the last to the first, so that each search visits only the nodes that it improves.
2. A search that never waits for a window gives a lower bound from the source.
3. A search back from the upper bounds, along the same windows, gives the limits.
"""

from libc.stdint cimport int32_t, int64_t
from libc.stdlib cimport free
from libc.string cimport memcpy

from journeys._core.base.heap cimport Entry, Heap, pop, push
from journeys._core.base.memory cimport allocate, reserve
from journeys._core.base.types cimport ENDLESS, NONE, UNREACHED
from journeys._core.index.timeline cimport Listed, Timeline, delay_at, listed_at, slice_at
from journeys._core.sweep.timeline_classes cimport ClassTimeline

cdef struct Node:
    int64_t bound  # Some journey takes no longer,
    int32_t bound_block  # and leaves in this block or later.
    int32_t last_inlet
    int64_t least  # No journey of the current block takes less.

# A window into a node, for the search back.
cdef struct Inlet:
    int64_t delay
    int64_t least  # No journey of the block takes less to get through it.
    int32_t tail
    int32_t previous


cdef class LimitedTimeline(ClassTimeline):
    """As `ClassTimeline`, but it can list no classes."""

    cdef Node* figures
    cdef int64_t* edges  # Where each block begins, and where the last has ended.
    cdef Py_ssize_t blocks, edge_room, limit_room
    cdef Heap heap
    cdef int32_t* found
    cdef Py_ssize_t found_room
    cdef Inlet* inlets
    cdef Py_ssize_t inlet_room

    def __cinit__(self, *_):
        self.figures = <Node*> allocate(self.nodes, sizeof(Node))

    def __dealloc__(self):
        free(self.figures)
        free(self.edges)
        free(self.limits)
        free(self.heap.entries)
        free(self.found)
        free(self.inlets)

    cdef int set_out(self, int64_t last) except -1 nogil:
        # A block's row of `limits` holds its arrivals until its limits take their place.
        cdef Py_ssize_t block, node
        self.cut_blocks(last)
        reserve(&self.limits, &self.limit_room, (self.blocks + 1) * self.nodes, sizeof(int64_t))
        for node in range(self.nodes):
            self.row(self.blocks)[node] = self.query.end + 1
            self.figures[node].bound = UNREACHED
        for block in range(self.blocks - 1, -1, -1):
            self.find_arrivals(block)
            self.longest = self.greatest_bound()
        for node in range(self.nodes):
            if self.figures[node].bound == UNREACHED or self.query.target not in (NONE, node):
                self.figures[node].bound = -1
        self.longest = self.greatest_bound()
        for block in range(self.blocks):
            self.find_least(block)
            self.find_limits(block)
            if block == 0 or self.seed_count > 1 or self.row(block)[self.query.source] >= 0:
                self.depart(self.edges[block], self.edges[block + 1] - 1, block)
        return 0

    cdef int64_t greatest_bound(self) noexcept nogil:
        cdef Py_ssize_t node
        cdef int64_t greatest = 0
        if self.query.target != NONE:
            return max(min(self.figures[self.query.target].bound, ENDLESS), 0)
        for node in range(self.nodes):
            if self.timeline.last_entry[node] != NONE:
                greatest = max(greatest, self.figures[node].bound)
        return min(greatest, ENDLESS)

    cdef inline int64_t* row(self, Py_ssize_t block) noexcept nogil:
        return self.limits + block * self.nodes

    cdef int cut_blocks(self, int64_t last) except -1 nogil:
        cdef Py_ssize_t size = <Py_ssize_t> 1 << self.timeline.slice_bits
        cdef Py_ssize_t position = self.opened + size
        reserve(&self.edges, &self.edge_room, self.stop // size + 2, sizeof(int64_t))
        self.edges[0], self.blocks = self.query.start, 1
        while position < self.stop and self.timeline.first[position] <= last:
            if self.timeline.first[position] > self.edges[self.blocks - 1]:
                self.edges[self.blocks] = self.timeline.first[position]
                self.blocks += 1
            position += size
        self.edges[self.blocks] = last + 1
        return 0

    cdef inline Py_ssize_t find_windows(
        self, int32_t node, int64_t time, int64_t until, Py_ssize_t slice_
    ) except -1 nogil:
        # Fills `found` with those from a node that are open at `time`, or open before `until`.
        # `slice_` must begin before `time`.
        cdef const Timeline* timeline = &self.timeline
        cdef Py_ssize_t position, count = 0, unseen = 0, work = 4
        cdef Listed own
        if slice_ + 1 < timeline.slices and timeline.slice_start[slice_ + 1] < time:
            slice_ = slice_at(timeline, time)
        while True:
            own = listed_at(timeline, slice_, node)
            reserve(&self.found, &self.found_room, count + (own.end - own.begin), sizeof(int32_t))
            work += own.end - own.begin + 1
            while own.begin < own.end:
                position = self.found[count] = own.begin[0]
                count += (
                    (position >= unseen)
                    & (timeline.last[position] >= time)
                    & (timeline.first[position] < until)
                )
                own.begin += 1
            slice_ += 1
            unseen = slice_ << timeline.slice_bits
            if slice_ == timeline.slices or timeline.slice_start[slice_] >= until:
                self.spend(work)
                return count

    cdef int find_arrivals(self, Py_ssize_t block) except -1 nogil:
        cdef const Timeline* timeline = &self.timeline
        cdef int64_t* arrival = self.row(block)
        cdef const int64_t* overtaken = self.row(block + 1)
        cdef int64_t time, start = self.edges[block]
        cdef int64_t until = UNREACHED if self.longest == ENDLESS else start + self.longest + 1
        cdef Py_ssize_t place, position, slice_ = slice_at(timeline, start)
        cdef Entry ready
        memcpy(arrival, overtaken, self.nodes * sizeof(int64_t))
        self.heap.count = 0
        for seed in range(self.seed_count):
            arrival[self.seeds[seed].node] = start
            push(&self.heap, start, self.seeds[seed].node)
        while self.heap.count:
            ready = pop(&self.heap)
            if ready.time > arrival[ready.node]:
                continue
            if ready.time - start <= self.figures[ready.node].bound:
                self.figures[ready.node].bound = ready.time - start
                self.figures[ready.node].bound_block = block
            for place in range(
                self.find_windows(ready.node, ready.time, min(overtaken[ready.node], until), slice_)
            ):
                position = self.found[place]
                time = max(ready.time, timeline.first[position]) + delay_at(timeline, position)
                if time < min(arrival[timeline.head[position]], until):
                    arrival[timeline.head[position]] = time
                    push(&self.heap, time, timeline.head[position])
        return 0

    cdef int find_least(self, Py_ssize_t block) except -1 nogil:
        cdef const Timeline* timeline = &self.timeline
        cdef const int64_t* overtaken = self.row(block + 1)
        cdef int64_t start = self.edges[block], last = self.edges[block + 1] - 1
        cdef int64_t soonest, until, first, delay, least
        cdef Py_ssize_t node, place, position, count = 0, slice_ = slice_at(timeline, start)
        cdef Node* head
        cdef Entry ready
        for node in range(self.nodes):
            self.figures[node].least, self.figures[node].last_inlet = UNREACHED, NONE
        self.heap.count = 0
        for seed in range(self.seed_count):
            self.figures[self.seeds[seed].node].least = 0
            push(&self.heap, 0, self.seeds[seed].node)
        while self.heap.count:
            ready = pop(&self.heap)
            soonest = min(self.row(block)[ready.node], start + self.longest + 1)
            until = min(overtaken[ready.node], last + self.longest + 1)
            if ready.time > self.figures[ready.node].least or soonest >= until:
                continue
            for place in range(self.find_windows(ready.node, soonest, until, slice_)):
                position = self.found[place]
                node, first = timeline.head[position], max(timeline.first[position], soonest)
                delay = delay_at(timeline, position)
                least = max(ready.time, first - last) + delay
                if least > self.longest or first + delay >= overtaken[node]:
                    continue
                head = self.figures + node
                reserve(&self.inlets, &self.inlet_room, count + 1, sizeof(Inlet))
                self.inlets[count] = Inlet(delay, least, ready.node, head.last_inlet)
                head.last_inlet = count
                count += 1
                if least < head.least:
                    head.least = least
                    push(&self.heap, least, node)
        return 0

    cdef int find_limits(self, Py_ssize_t block) except -1 nogil:
        cdef int64_t* limit = self.row(block)
        cdef const Node* own
        cdef const Inlet* inlet
        cdef int32_t node, place
        cdef int64_t bound
        cdef Entry ready
        for node in range(self.nodes):
            own = self.figures + node
            # Ties go to the earliest departure, so a later block has to do better.
            bound = own.bound - (block > own.bound_block) if own.bound >= 0 else -1
            limit[node] = bound if bound >= own.least else -1
            if limit[node] >= 0:
                push(&self.heap, -bound, node)
        while self.heap.count:
            ready = pop(&self.heap)
            bound = -ready.time
            place = self.figures[ready.node].last_inlet if bound == limit[ready.node] else NONE
            while place != NONE:
                inlet = self.inlets + place
                if inlet.least <= bound and bound - inlet.delay > limit[inlet.tail]:
                    limit[inlet.tail] = bound - inlet.delay
                    push(&self.heap, inlet.delay - bound, inlet.tail)
                place = inlet.previous
        return self.spend(self.nodes)
