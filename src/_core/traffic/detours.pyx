"""Every journey between two nodes that visits no node twice, by arrival and then by hops.

This is Yen's method with Lawler's saving. A *part* is the journeys that share a beginning and go on
by none of some hidden contacts. Its best journey comes from a search by layers of hops, and once
that is given out, the rest of the part falls into one new part for each leg. A part is searched
only when its parent's figures come up, and only up to a deadline, which keeps the searches tiny.
"""

from heapq import heappop, heappush

from libc.stdint cimport int32_t, int64_t, uint32_t
from libc.stdlib cimport free
from libc.string cimport memset

from journeys._core.base.memory cimport allocate, zeroed
from journeys._core.base.signals cimport STEPS_UNHEARD, listen
from journeys._core.base.types cimport ENDLESS, NONE, UNREACHED
from journeys._core.traffic.gaps cimport GapIndex, Link, Offer, improve, openings_at, ready_after

cdef class Detours:
    """With a period, the index has the windows that close in two periods from 0."""

    def __cinit__(
        self,
        GapIndex index not None,
        int32_t contacts,
        int64_t period,
        int32_t source,
        int32_t target,
        int64_t start,
        int32_t max_hops,
        bint by_nodes,
        *_,
    ):
        self.index, self.period, self.target, self.max_hops = index, period, target, max_hops
        self.by_nodes, self.choices = by_nodes, index.nodes if by_nodes else contacts
        self.hidden = <uint32_t*> zeroed(self.choices, sizeof(uint32_t))
        self.seen = <uint32_t*> zeroed(index.nodes, sizeof(uint32_t))
        self.arrival = <int64_t*> allocate(index.nodes, sizeof(int64_t))
        self.step = <int64_t*> allocate(index.nodes, sizeof(int64_t))
        self.deadline = -UNREACHED
        added(&self.kept, Step(start, start, NONE, source, NONE, 0, False))
        self.parts = [(start, 0, source != target, 0, 0, None, 0)]

    def __dealloc__(self):
        free(self.kept.items)
        free(self.layers.items)
        free(self.hidden)
        free(self.seen)
        free(self.arrival)
        free(self.step)

    def extend(self, int64_t deadline, const int64_t[::1] latest, bint is_final):
        """Let journeys arrive until `deadline`. None can be at a node after its `latest`."""
        self.deadline, self.latest, self.is_final = deadline, latest, is_final

    def is_spent(self):
        """Whether no later deadline would give more."""
        return not self.parts

    def next(self):
        """The nodes, times and contacts of the next journey by the deadline, or None."""
        cdef int64_t beginning, last
        cdef const Step* found
        while self.parts and self.parts[0][0] <= self.deadline:
            # The part stays queued during its search, which Ctrl-C may end.
            _, _, is_bound, _, beginning, hidden, last = self.parts[0]
            if not is_bound:
                heappop(self.parts)
                journey = self.given_out(beginning, hidden, last)
                if journey is not None:
                    return journey
                continue
            last = self.best_of(beginning, hidden)
            heappop(self.parts)
            if last != NONE:
                found = self.kept.items + last
                self.queue(found.arrival, found.hops, False, beginning, hidden, last)
            elif not self.is_final:
                self.queue(self.deadline + 1, 0, True, beginning, hidden, NONE)
        return None

    cdef queue(self, arrival, hops, bint is_bound, beginning, hidden, last):
        self.serial += 1
        heappush(self.parts, (arrival, hops, is_bound, self.serial, beginning, hidden, last))

    cdef given_out(self, int64_t beginning, hidden, int64_t last):
        # A best journey that comes back to a node only bounds its part, which is split up to there.
        cdef int64_t comes_back = self.first_return(last)
        cdef Step end = self.kept.items[last]
        cdef Step step = end if comes_back == NONE else self.kept.items[comes_back]
        cdef bint is_new = last != beginning
        nodes, times, contacts = [step.node], [], []
        while step.parent != NONE:
            if is_new:
                is_new = step.parent != beginning
                # Hidden choices are a linked list, so that parts share them.
                choices = self.choice_of(step), None if is_new else hidden
                self.queue(end.arrival, end.hops, True, step.parent, choices, NONE)
            times.append((step.departure, step.arrival))
            contacts.append(step.contact)
            step = self.kept.items[step.parent]
            nodes.append(step.node)
        return (nodes[::-1], times[::-1], contacts[::-1]) if comes_back == NONE else None

    cdef int64_t first_return(self, int64_t last) noexcept:
        """The first step of a journey that leads to a node of an earlier one, or NONE."""
        return NONE

    cdef choice_of(self, Step step):
        """What sets a step apart from the others after its parent."""
        return step.node if self.by_nodes else step.contact

    cdef int hide(self, hidden) except -1:
        while hidden is not None:
            self.hidden[<Py_ssize_t> hidden[0]] = self.stamp
            hidden = hidden[1]
        return 0

    cdef int64_t best_of(self, int64_t beginning, hidden) except -2:
        """The last step of a part's best journey by the deadline, or NONE."""
        cdef int64_t place = beginning
        self.stamp += 1
        if not self.stamp:
            memset(self.hidden, 0, self.choices * sizeof(uint32_t))
            memset(self.seen, 0, self.index.nodes * sizeof(uint32_t))
            self.stamp = 1
        self.hide(hidden)
        with nogil:
            while place != NONE:  # No journey improves on these, so none comes back.
                self.seen[self.kept.items[place].node] = self.stamp
                self.arrival[self.kept.items[place].node] = -UNREACHED
                place = self.kept.items[place].parent
            place = self.search(self.kept.items[beginning])
            if place != NONE:
                place = self.keep(place, beginning)
        return place

    cdef int64_t keep(self, int64_t last, int64_t beginning) except -2 nogil:
        """Copy the steps of the search's journey to those that are kept."""
        cdef Py_ssize_t first = self.kept.count
        cdef Step step
        while last:
            step = self.layers.items[last]
            last = step.parent
            step.parent = self.kept.count + 1 if last else beginning
            added(&self.kept, step)
        return first

    cdef int64_t search(self, Step root) except -2 nogil:
        cdef Py_ssize_t place = 0, layer_end = 1, link, past
        cdef int64_t best = NONE, due = self.deadline, limit, ready, shift = 0
        cdef const Link* arc
        cdef const int64_t* opens
        cdef Step tail, onward
        cdef Offer offer
        offer.size, offer.room, offer.scale = 0, 0, 0
        offer.contact, offer.stamp = &self.index.contact[0], self.stamp
        self.layers.count = 0
        added(&self.layers, root)
        while place < self.layers.count and self.layers.items[place].hops < self.max_hops:
            if place == layer_end:
                layer_end = self.layers.count
            tail = self.layers.items[place]
            place += 1
            if tail.node == self.target or tail.arrival > due:
                continue
            ready = ready_after(self.index, tail.node, tail.arrival) if tail.hops else tail.arrival
            if ready == ENDLESS:
                continue
            if self.period:
                shift = ready - (ready % self.period + self.period) % self.period
            offer.ready = ready - shift
            opens = openings_at(self.index, offer.ready)
            offer.hidden = self.hidden if place == 1 and not self.by_nodes else NULL
            past = self.index.first_link[tail.node + 1]
            self.work += past - self.index.first_link[tail.node] + 1
            for link in range(self.index.first_link[tail.node], past):
                arc = self.index.links + link
                limit = min(due, self.latest[arc.head]) + 1
                if self.seen[arc.head] == self.stamp:
                    limit = min(limit, self.arrival[arc.head])
                if max(offer.ready, opens[link]) + shift + arc.least_delay >= limit:
                    continue
                if place == 1 and self.by_nodes and self.hidden[arc.head] == self.stamp:
                    continue
                offer.arrival, offer.gap = limit - shift, NONE
                improve(self.index.gaps, arc.root, arc.least_delay, &offer)
                if offer.gap == NONE:
                    continue
                onward = Step(
                    offer.departure + shift,
                    offer.arrival + shift,
                    place - 1,
                    arc.head,
                    offer.contact[offer.gap],
                    tail.hops + 1,
                    False,
                )
                # A node has one step in a layer, which nothing builds on until the next.
                if self.seen[arc.head] == self.stamp and self.step[arc.head] >= layer_end:
                    self.layers.items[self.step[arc.head]] = onward
                else:
                    self.step[arc.head] = added(&self.layers, onward)
                self.seen[arc.head], self.arrival[arc.head] = self.stamp, onward.arrival
                if arc.head == self.target:
                    best, due = self.step[arc.head], onward.arrival - 1
            if self.work > STEPS_UNHEARD:
                self.work = 0
                listen()
        return best
