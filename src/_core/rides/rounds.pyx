"""Journeys on a timetable, a ride a round (RAPTOR: Delling, Pajor and Werneck, 2012).

A round runs once along each route that calls where the last round improved something, aboard the
earliest trip that can be caught so far; then it walks on from where that arrives. A stop has two
times, since one who arrives later on foot may be ready sooner than one who has to change.
Each call remembers the earliest trip ridden from it, so a later round looks only at earlier ones.
"""

cimport cython
from libc.stdint cimport int32_t, int64_t
from libc.stdlib cimport free

from journeys._core.base.heap cimport Entry, Heap, pop, push
from journeys._core.base.memory cimport allocate
from journeys._core.base.types cimport ENDLESS, MANY_HOPS, NONE, UNREACHED, Query, Window
from journeys._core.index.windows cimport Arc, Arcs, next_window
from journeys._core.rides.routes cimport Boarding, Call, Route, RouteIndex, Times
from journeys._core.run.kernel cimport Kernel, start_of

cdef struct Stop:
    int64_t arrival
    int64_t ready
    int64_t boards  # `ready` as this round began, if the last one improved it.
    int32_t arrival_label
    int32_t ready_label
    int32_t boards_label
    int32_t is_listed  # Bits: in `arrived`, in `readied`.

cdef enum:
    ARRIVED = 1
    READIED = 2


@cython.final
cdef class RideRounds(Kernel):
    """The fewest hops, and the earliest arrival with those.

    With `arrival_first`, the earliest arrival, and the fewest hops for that.
    """

    cdef RouteIndex routes
    cdef bint arrival_first, tracing
    cdef Stop* stops
    cdef int32_t* arrived  # The stops whose arrival this round has improved.
    cdef int32_t* readied  # Likewise.
    cdef int32_t* boarding  # `readied` of the last round.
    cdef int32_t* due  # The routes that call there.
    cdef int32_t* first_call  # By route: the first such call, or MANY_HOPS.
    cdef int32_t* ridden  # By call of each route: that trip, or MANY_HOPS.
    cdef Py_ssize_t arrived_count, readied_count
    cdef int64_t latest  # No later arrival is of use.
    cdef int32_t target
    cdef Heap heap

    def __cinit__(self, RouteIndex index not None, bint arrival_first):
        self.routes, self.arrival_first = index, arrival_first
        self.stops = <Stop*> allocate(index.stops, sizeof(Stop))
        self.arrived = <int32_t*> allocate(index.stops, sizeof(int32_t))
        self.readied = <int32_t*> allocate(index.stops, sizeof(int32_t))
        self.boarding = <int32_t*> allocate(index.stops, sizeof(int32_t))
        self.due = <int32_t*> allocate(index.route_count, sizeof(int32_t))
        self.first_call = <int32_t*> allocate(index.route_count, sizeof(int32_t))
        self.ridden = <int32_t*> allocate(index.call_count, sizeof(int32_t))

    def __dealloc__(self):
        free(self.ridden)
        free(self.stops)
        free(self.arrived)
        free(self.readied)
        free(self.boarding)
        free(self.due)
        free(self.first_call)
        free(self.heap.entries)

    cdef int search(self, const Query* query) except -1 nogil:
        cdef Py_ssize_t place
        cdef int32_t node, hops = 0
        cdef int64_t start
        for place in range(self.routes.stops):
            self.stops[place] = Stop(UNREACHED, UNREACHED, UNREACHED, NONE, NONE, NONE, 0)
        for place in range(self.routes.call_count):
            self.ridden[place] = MANY_HOPS
        for place in range(self.routes.route_count):
            self.first_call[place] = MANY_HOPS
        self.tracing, self.latest = query.tracing, query.end
        self.target = query.home if query.target == query.source else query.target
        self.arrived_count = self.readied_count = self.heap.count = 0
        for seed in range(self.seed_count):
            start = start_of(self, query, seed)
            self.improve(self.seeds[seed].home, start, start, seed)
        while True:
            self.walk()
            for place in range(self.arrived_count):
                node = self.arrived[place]
                self.stops[node].is_listed &= ~ARRIVED
                if self.arrival_first or self.value[node] == UNREACHED:
                    self.value[node] = self.stops[node].arrival if self.arrival_first else hops
                    if self.tracing:
                        self.best[node] = self.stops[node].arrival_label
            self.arrived_count = 0
            if hops == query.max_hops or not self.readied_count:
                return 0
            if not self.arrival_first and self.target != NONE:
                if self.value[self.target] != UNREACHED:
                    return 0
            hops += 1
            self.ride()

    cdef inline void improve(
        self, int32_t node, int64_t arrival, int64_t ready, int32_t label
    ) noexcept nogil:
        cdef Stop* stop = self.stops + node
        if arrival < stop.arrival:
            stop.arrival, stop.arrival_label = arrival, label
            self.arrived[self.arrived_count] = node
            self.arrived_count += not stop.is_listed & ARRIVED
            stop.is_listed |= ARRIVED
            if node == self.target:
                self.latest = arrival - 1
        if ready < stop.ready and ready <= self.latest:
            stop.ready, stop.ready_label = ready, label
            self.readied[self.readied_count] = node
            self.readied_count += not stop.is_listed & READIED
            stop.is_listed |= READIED

    cdef inline int set_down(
        self, int32_t parent, int32_t node, int64_t arrival, Window leg
    ) except -1 nogil:
        cdef int64_t wait = self.routes.waits[node]
        cdef int32_t label = NONE
        if self.tracing:
            label = self.add_label(parent, node, leg.first, leg.last, leg.delay)
        self.improve(node, arrival, arrival + wait if wait < ENDLESS else UNREACHED, label)
        return 0

    cdef int ride(self) except -1 nogil:
        cdef Py_ssize_t place, position, due_count = 0, count = self.readied_count
        cdef const Py_ssize_t* first = self.routes.first_boarding
        cdef int32_t node
        cdef Boarding boarding
        cdef Stop* stop
        self.boarding, self.readied, self.readied_count = self.readied, self.boarding, 0
        for place in range(count):
            node = self.boarding[place]
            stop = self.stops + node
            stop.is_listed &= ~READIED
            if stop.ready > self.latest:
                continue
            stop.boards, stop.boards_label = stop.ready, stop.ready_label
            for position in range(first[node], first[node + 1]):
                boarding = self.routes.boardings[position]
                self.due[due_count] = boarding.route
                due_count += self.first_call[boarding.route] == MANY_HOPS
                if boarding.call < self.first_call[boarding.route]:
                    self.first_call[boarding.route] = boarding.call
        for place in range(due_count):
            self.run_along(self.routes.routes + self.due[place], self.first_call[self.due[place]])
            self.first_call[self.due[place]] = MANY_HOPS
        for place in range(count):
            self.take_links(self.boarding[place])
            self.stops[self.boarding[place]].boards = UNREACHED
        return self.spend(count)

    cdef int run_along(self, const Route* route, Py_ssize_t first_call) except -1 nogil:
        cdef Py_ssize_t place, size = route.call_count, trip = route.trip_count
        cdef const Call* call
        cdef const Times* times
        cdef const Stop* stop
        cdef int64_t arrival, left = 0
        cdef int32_t parent = NONE
        cdef int32_t* ridden = self.ridden + route.calls_before
        cdef bint aboard = False
        for place in range(first_call, size):
            if ridden[place] <= trip:
                trip, aboard = ridden[place], False
            call, times = route.calls + place, route.times + place
            stop = self.stops + call.tail
            if stop.boards != UNREACHED and trip and call.board:
                if times[(trip - 1) * size].departure >= stop.boards:
                    trip = first_trip(times, size, trip - 1, stop.boards)
                    left, parent = times[trip * size].departure, stop.boards_label
                    aboard = True
            ridden[place] = trip
            if aboard and call.alight:
                arrival = times[trip * size].arrival
                if arrival < self.stops[call.head].arrival and arrival <= self.latest:
                    ride = Window(left, left, arrival - left, 0, 0)
                    self.set_down(parent, call.head, arrival, ride)
        return self.spend(size - first_call)

    cdef inline int take_links(self, int32_t node) except -1 nogil:
        cdef const Arcs* links = &self.routes.links.graph
        cdef const Arc* arc = links.arcs + links.first_arc[node]
        cdef const Arc* end = links.arcs + links.first_arc[node + 1]
        cdef int64_t arrival, ready = self.stops[node].boards
        cdef Window window
        while arc < end and arc.last_departure >= ready:
            window = next_window(links, arc, ready, 0)
            arrival = max(ready, window.first) + window.delay
            if arrival < self.stops[arc.head].arrival and arrival <= self.latest:
                self.set_down(self.stops[node].boards_label, arc.head, arrival, window)
            arc += 1
            self.work += 1
        return 0

    cdef int walk(self) except -1 nogil:
        cdef Py_ssize_t place
        cdef Entry entry
        for place in range(self.arrived_count):
            self.walk_from(self.arrived[place])
        while self.heap.count:
            entry = pop(&self.heap)
            if entry.time == self.stops[entry.node].arrival:
                self.walk_from(entry.node)
            self.spend(4)
        return 0

    cdef inline int walk_from(self, int32_t node) except -1 nogil:
        cdef const Arcs* walks = &self.routes.walks.graph
        cdef const Arc* arc = walks.arcs + walks.first_arc[node]
        cdef const Arc* end = walks.arcs + walks.first_arc[node + 1]
        cdef int64_t arrival, time = self.stops[node].arrival
        cdef int64_t soonest = time + walks.least_delay
        cdef int32_t label = NONE, parent = self.stops[node].arrival_label
        cdef Window window
        if soonest > self.latest:
            return 0
        self.work += end - arc
        while arc < end and arc.last_departure >= time:
            if self.stops[arc.head].ready > soonest:
                window = next_window(walks, arc, time, 0)
                arrival = max(time, window.first) + window.delay
                if arrival < self.stops[arc.head].ready and arrival <= self.latest:
                    if self.tracing:
                        label = self.add_label(
                            parent,
                            self.routes.stops + arc.head,
                            window.first,
                            window.last,
                            window.delay,
                        )
                    if arrival < self.stops[arc.head].arrival:
                        push(&self.heap, arrival, arc.head)
                    self.improve(arc.head, arrival, arrival, label)
            arc += 1
        return 0


cdef inline Py_ssize_t first_trip(
    const Times* times, Py_ssize_t stride, Py_ssize_t last, int64_t ready
) noexcept nogil:
    # The first that leaves from `ready` on, as `last` does. It is most often just before that.
    cdef Py_ssize_t middle, low = 0
    if last == 0 or times[(last - 1) * stride].departure < ready:
        return last
    while low < last:
        middle = (low + last) >> 1
        if times[middle * stride].departure < ready:
            low = middle + 1
        else:
            last = middle
    return last
