"""`Detours` on a timetable, where a step is a ride, a link or a walk.

A layer has the steps of one number of hops, walks included. A node can hold two steps: the earliest
to arrive, and the earliest on foot, which may be ready sooner.
"""

cimport cython
from libc.stdint cimport int32_t, int64_t, uint32_t
from libc.stdlib cimport free
from libc.string cimport memset

from journeys._core.base.memory cimport allocate, reserve, zeroed
from journeys._core.base.signals cimport STEPS_UNHEARD, listen
from journeys._core.base.types cimport ENDLESS, NONE, UNREACHED
from journeys._core.rides.rows cimport RideIndex
from journeys._core.traffic.detours cimport Detours, Step, added
from journeys._core.traffic.gaps cimport GapIndex, Link, Offer, improve, ready_after

cdef struct Choice:
    int32_t node
    int32_t way  # The contact, or where journeys differ by their nodes, whether it is a walk.

cdef struct Held:
    int64_t ready
    int64_t step[2]  # The last that came by a hop, and on foot.


@cython.final
cdef class RideDetours(Detours):
    """Contacts are rows of the graph. By nodes, a journey comes once for each choice of walks."""

    cdef GapIndex walks
    cdef RideIndex rides
    cdef Held* held
    cdef uint32_t* ridden  # By place among the rides: `stamp` once a search has been there.
    cdef Choice* barred
    cdef Py_ssize_t barred_count, barred_room
    cdef int64_t due, best

    def __cinit__(
        self, _links, _contacts, _period, _source, _target, _start, _max_hops, _by_nodes,
        GapIndex walks not None, RideIndex rides not None,
    ):
        self.walks, self.rides = walks, rides
        self.held = <Held*> allocate(walks.nodes, sizeof(Held))
        self.ridden = <uint32_t*> zeroed(rides.row.shape[0], sizeof(uint32_t))

    def __dealloc__(self):
        free(self.held)
        free(self.ridden)
        free(self.barred)

    cdef int64_t first_return(self, int64_t last) noexcept:
        cdef int64_t earlier, found = NONE
        while last != NONE:
            earlier = self.kept.items[last].parent
            while earlier != NONE and self.kept.items[earlier].node != self.kept.items[last].node:
                earlier = self.kept.items[earlier].parent
            found = last if earlier != NONE else found
            last = self.kept.items[last].parent
        return found

    cdef choice_of(self, Step step):
        return step.node, <int32_t> step.walked if self.by_nodes else step.contact

    cdef int hide(self, hidden) except -1:
        if self.stamp == 1:
            memset(self.ridden, 0, self.rides.row.shape[0] * sizeof(uint32_t))
        self.barred_count = 0
        while hidden is not None:
            (node, way), hidden = hidden
            reserve(&self.barred, &self.barred_room, self.barred_count + 1, sizeof(Choice))
            self.barred[self.barred_count] = Choice(node, way)
            self.barred_count += 1
            self.hidden[<Py_ssize_t> (node if self.by_nodes else way)] = self.stamp
        return 0

    cdef int64_t search(self, Step root) except -2 nogil:
        cdef Py_ssize_t place, begin = 0, end
        cdef int64_t ready
        cdef Step tail
        self.layers.count, self.due, self.best = 0, self.deadline, NONE
        added(&self.layers, root)
        while begin < self.layers.count:
            end = begin
            while end < self.layers.count:
                if self.goes_on(end):
                    self.take_links(self.walks, end, self.layers.items[end].arrival, True)
                end += 1
            for place in range(begin, end):
                tail = self.layers.items[place]
                ready = tail.arrival
                if tail.contact != NONE and not tail.walked:
                    ready = ready_after(self.index, tail.node, ready)
                if tail.hops < self.max_hops and ready < ENDLESS and self.goes_on(place):
                    self.take_links(self.index, place, ready, False)
                    self.take_rides(place, ready)
            begin = end
        return self.best

    cdef inline int goes_on(self, Py_ssize_t place) except -1 nogil:
        cdef const Step* step = self.layers.items + place
        self.work += 1
        if self.work > STEPS_UNHEARD:
            self.work = 0
            listen()
        return step.node != self.target and step.arrival <= self.due

    cdef int take_links(
        self, GapIndex index, Py_ssize_t place, int64_t ready, bint walked
    ) except -1 nogil:
        cdef Step tail = self.layers.items[place]
        cdef Py_ssize_t link
        cdef const Link* arc
        cdef Offer offer
        if not index.contact.shape[0]:
            return 0
        offer.size, offer.room, offer.scale, offer.ready = 0, 0, 0, ready
        offer.contact, offer.stamp = &index.contact[0], self.stamp
        offer.hidden = self.hidden if place == 0 and not self.by_nodes else NULL
        for link in range(index.first_link[tail.node], index.first_link[tail.node + 1]):
            arc = index.links + link
            offer.arrival, offer.gap = self.due + 1, NONE
            improve(index.gaps, arc.root, arc.least_delay, &offer)
            if offer.gap != NONE:
                self.consider(
                    Step(
                        offer.departure,
                        offer.arrival,
                        place,
                        arc.head,
                        offer.contact[offer.gap],
                        tail.hops + (not walked),
                        walked,
                    )
                )
        return 0

    cdef int take_rides(self, Py_ssize_t parent, int64_t ready) except -1 nogil:
        cdef Step tail = self.layers.items[parent]
        cdef Step step = Step(0, 0, parent, 0, 0, tail.hops + 1, 0)
        cdef Py_ssize_t place, position = self.rides.next_boarding(tail.node, ready)
        while position < self.rides.first_boarding[tail.node + 1]:
            place = self.rides.boardings[position]
            step.departure, step.contact = self.rides.departure[place], self.rides.row[place]
            if step.departure > min(self.due, self.latest[tail.node]):
                break
            while self.ridden[place] != self.stamp and self.rides.arrival[place] <= self.due:
                # The first step may not get off everywhere, so others have to ride there again.
                if parent:
                    self.ridden[place] = self.stamp
                if self.rides.alight[place]:
                    step.arrival, step.node = self.rides.arrival[place], self.rides.head[place]
                    self.consider(step)
                self.work += 1
                if not self.rides.goes_on[place]:
                    break
                place += 1
            position += 1
        return 0

    cdef inline int consider(self, Step step) except -1 nogil:
        cdef int32_t node = step.node
        cdef Held* held = self.held + node
        cdef int64_t ready = step.arrival
        if step.arrival > min(self.due, self.latest[node]):
            return 0
        if step.parent == 0 and self.is_barred(step):
            return 0
        if not step.walked:
            ready = ready_after(self.index, node, ready)
        if self.seen[node] != self.stamp:
            self.seen[node], self.arrival[node] = self.stamp, UNREACHED
            held.ready, held.step[0], held.step[1] = ENDLESS, NONE, NONE
        elif self.arrival[node] == -UNREACHED:  # It is on the way here.
            return 0
        if step.arrival >= self.arrival[node] and ready >= held.ready:
            return 0
        # A part must be split at steps that are the best for their choice.
        cdef int64_t* place = &held.step[step.walked]
        if place[0] != NONE and self.layers.items[place[0]].parent == step.parent:
            self.layers.items[place[0]] = step
        else:
            place[0] = added(&self.layers, step)
        self.arrival[node] = min(self.arrival[node], step.arrival)
        held.ready = min(held.ready, ready)
        if node == self.target:
            self.best, self.due = place[0], step.arrival - 1
        return 0

    cdef inline bint is_barred(self, Step step) noexcept nogil:
        cdef Py_ssize_t place
        cdef int32_t way = step.walked if self.by_nodes else step.contact
        if self.hidden[step.node if self.by_nodes else step.contact] == self.stamp:
            for place in range(self.barred_count):
                if self.barred[place].node == step.node and self.barred[place].way == way:
                    return True
        return False
