"""What the searches of a time-dependent graph share: from labels to legs, under a waiting rule.

Times in queries, values and labels are keys. A label's `first` is when the search reached its node,
and its `delay` is the link that led there.
"""

from libc.math cimport INFINITY, fabs
from libc.stdint cimport int32_t, int64_t
from libc.stdlib cimport free

from journeys._core.base.memory cimport reserve, zeroed
from journeys._core.base.types cimport NONE, ROOT, UNREACHED, Label, Query
from journeys._core.run.kernel cimport start_of
from journeys._core.varying.delays cimport (
    Curve, Point, crossing, key_of, locate, point_at, slack, time_of,
)
from journeys._core.varying.index cimport DelayIndex
from journeys._core.varying.shifts cimport Leg


cdef class DelayKernel(Shifter):
    """With a negative `max_wait`, waits stay where the search found them.

    `may_fail` says that a jump could defeat the rule, so every value must be checked against it.
    """

    def __cinit__(self, DelayIndex index not None, double max_wait, int64_t budget, may_fail, *_):
        self.may_fail = may_fail

    def __dealloc__(self):
        free(self.trails)
        free(self.stops)

    def pairs(
        self,
        const int32_t[::1] sources,
        const int32_t[::1] targets,
        const int64_t[::1] starts,
        const int64_t[::1] ends,
        int32_t max_hops,
        bint paths,
        Figures[::1] out,
    ):
        """Fill `out` with the figures of a journey a row, and return the bytes of their stops.

        Like rows in a run share a search.
        """
        cdef Py_ssize_t row = 0, stop, count = sources.shape[0]
        cdef Query query
        self.stop_count = 0
        with nogil:
            while row < count:
                query = Query(
                    starts[row], ends[row], sources[row], sources[row], targets[row], max_hops, True
                )
                stop = row + 1
                while stop < count and self.shares_searches() and (
                    sources[stop] == query.source
                    and starts[stop] == query.start
                    and ends[stop] == query.end
                ):
                    query.target = NONE
                    stop += 1
                self.run(query)
                while row < stop:
                    self.describe(&query, targets[row], paths, &out[row])
                    row += 1
        return (<char*> self.stops)[:self.stop_count * sizeof(Stop)] if self.stop_count else b""

    def explore(self, int32_t source, int64_t start, int64_t end, int32_t max_hops, int32_t target):
        """Search, for the methods below. With a target, only its own journey is final."""
        self.explored = Query(start, end, source, source, target, max_hops, True)
        with nogil:
            self.run(self.explored)

    def outline(self, Figures[::1] out):
        """Fill `out` with the figures of every node's journey."""
        cdef int32_t node
        with nogil:
            for node in range(self.nodes):
                self.describe(&self.explored, node, False, &out[node])

    def legs_to(self, int32_t node):
        """The (tail, head, departure, arrival) of each leg of a node's journey, or None."""
        cdef int32_t label = NONE
        with nogil:
            if self.value[node] != UNREACHED:
                label = self.label_of(&self.explored, node)
        return None if label == NONE else self.listed(label)

    def improvements(self, int32_t node):
        """The legs of every journey to a node that was the best when it was found."""
        return [
            self.listed(label)
            for label in range(self.label_count)
            if self.labels[label].node == node
        ]

    def branches(self, const int32_t[::1] targets, Branch[::1] out):
        """Put the legs of the tree to some nodes in `out`, and count them: -1 if it misses one."""
        cdef Py_ssize_t row
        cdef int32_t label, count = 0
        cdef Leg leg
        for row in range(targets.shape[0]):
            if self.best[targets[row]] == NONE:
                return -1
        # By label: 0 if it is unused, and else 1 more than its branch.
        cdef int32_t* place = <int32_t*> zeroed(self.label_count, sizeof(int32_t))
        with nogil:
            for row in range(targets.shape[0]):
                label = self.best[targets[row]]
                while label > ROOT and not place[label]:
                    place[label] = 1
                    label = self.labels[label].parent
            for label in range(1, self.label_count):
                if place[label] and count < out.shape[0]:
                    leg, row = self.leg_of(label), self.labels[label].parent
                    out[count] = Branch(
                        max(key_of(leg.departure), self.labels[row].first),
                        key_of(leg.arrival),
                        leg.head,
                        place[row] - 1,
                    )
                    count += 1
                    place[label] = count
            free(place)
        return count

    cdef list listed(self, int32_t label):
        with nogil:
            self.plan(label)
        return [
            (leg.tail, leg.head, leg.departure, leg.arrival) for leg in self.legs[:self.leg_count]
        ]

    cdef bint shares_searches(self) noexcept nogil:
        return True

    cdef int find(self, const Query* query) except -1 nogil:
        # The search itself. Each kernel has its own.
        with gil:
            raise TypeError("DelayKernel is only a base class")

    cdef int search(self, const Query* query) except -1 nogil:
        cdef Query traced = query[0]
        cdef int32_t node, label
        cdef Trail* trail
        if self.may_fail and not query.tracing:
            traced.tracing = True
            return self.run(traced)
        self.trail_count = 0
        for label in range(self.seed_count if query.tracing else 0):
            self.labels[label].first = start_of(self, query, label)
        self.find(query)
        for node in range(self.nodes if self.may_fail else 0):
            if self.value[node] != UNREACHED and query.target in (NONE, node):
                label = self.label_of(query, node)
                trail = self.trail_of(label)
                if trail.waits and trail.rises:
                    self.plan(label)
        return 0

    cdef int32_t label_of(self, const Query* query, int32_t node) except -2 nogil:
        return self.best[node]

    cdef Leg leg_of(self, int32_t label) noexcept nogil:
        cdef Label own = self.labels[label], parent = self.labels[own.parent]
        cdef Curve curve = self.graph.link_curve(own.delay)
        cdef double time = time_of(own.first), other = time_of(parent.first)
        cdef Point taken
        if self.graph.mirrored:
            taken = crossing(&curve, -time)
            other = min(taken.time + taken.delay, 0 - other)
            return Leg(0 - time, other, own.delay, own.node, parent.node)
        taken = best_crossing(&curve, other, time)
        if parent.parent == NONE and not self.is_wait(other, taken.time):
            taken.time = other
        return Leg(taken.time, time, own.delay, parent.node, own.node)

    cdef int plan(self, int32_t label) except -1 nogil:
        # Fills `legs`.
        cdef Py_ssize_t count = 0, place
        cdef int32_t step = label
        cdef bint mirrored = self.graph.mirrored, waits = False
        cdef Curve curve
        cdef Point taken
        cdef Leg* leg
        while self.labels[step].parent != NONE:
            step = self.labels[step].parent
            count += 1
        cdef double ready = time_of(self.labels[step].first), due = 0 - ready
        reserve(&self.legs, &self.leg_room, count, sizeof(Leg))
        self.leg_count = count
        for place in range(count):
            self.legs[place if mirrored else count - 1 - place] = self.leg_of(label)
            label = self.labels[label].parent
        for place in range(1, count):
            leg = self.legs + place
            if mirrored and self.is_wait((leg - 1).arrival, leg.departure):
                curve = self.graph.link_curve(leg.link)
                taken = best_crossing(&curve, (leg - 1).arrival, -INFINITY)
                leg.departure, leg.arrival = taken.time, taken.time + taken.delay
            if self.is_wait((leg - 1).arrival, leg.departure):
                waits = True
            else:
                (leg - 1).arrival = leg.departure
        if waits and self.max_wait >= 0:
            if mirrored:
                self.shift_waits(self.legs[0].departure, due)
            else:
                self.shift_waits(ready, self.legs[count - 1].arrival)
        return self.spend(8 * count)

    cdef bint is_wait(self, double arrival, double departure) noexcept nogil:
        return departure - arrival > slack(self.graph.scale, max(fabs(arrival), fabs(departure)))

    cdef Trail* trail_of(self, int32_t label) except NULL nogil:
        # A parent comes before its children, so one pass serves all labels.
        cdef double start
        cdef bint mirrored = self.graph.mirrored
        cdef Trail* trail
        cdef Leg leg
        reserve(&self.trails, &self.trail_room, label + self.seed_count, sizeof(Trail))
        while self.trail_count < self.seed_count:
            start = time_of(self.labels[self.trail_count].first)
            start = 0 - start if mirrored else start
            self.trails[self.trail_count] = Trail(start, start, 0, NONE, False, False)
            self.trail_count += 1
        while self.trail_count <= label:
            leg, trail = self.leg_of(self.trail_count), self.trails + self.trail_count
            trail[0] = self.trails[self.labels[self.trail_count].parent]
            if trail.hops == 0:
                trail.near, trail.next_hop = leg.arrival if mirrored else leg.departure, leg.head
            elif mirrored:
                trail.waits |= self.is_wait(leg.arrival, trail.far)
                trail.next_hop = leg.head
            else:
                trail.waits |= self.is_wait(trail.far, leg.departure)
            trail.far = leg.departure if mirrored else leg.arrival
            trail.rises |= self.graph.rises_at[leg.link] < INFINITY
            trail.hops += 1
            self.trail_count += 1
            self.spend(8)
        return self.trails + label

    cdef int describe(
        self, const Query* query, int32_t node, bint paths, Figures* out
    ) except -1 nogil:
        out[0] = Figures(-UNREACHED, UNREACHED, NONE, NONE)
        if self.value[node] == UNREACHED:
            return 0
        cdef int32_t label = self.label_of(query, node)
        cdef Trail trail = self.trail_of(label)[0]
        cdef bint mirrored = self.graph.mirrored
        cdef bint moves = trail.waits and (mirrored or self.max_wait >= 0)
        cdef double departure = trail.far if mirrored else trail.near
        cdef double arrival = trail.near if mirrored else trail.far
        if moves or paths:
            self.plan(label)
        if moves:
            departure, arrival = self.legs[0].departure, self.legs[trail.hops - 1].arrival
        out[0] = Figures(key_of(departure), key_of(arrival), trail.hops, trail.next_hop)
        return self.add_stops(node if mirrored else query.source) if paths else 0

    cdef int add_stops(self, int32_t source) except -1 nogil:
        cdef Py_ssize_t place
        cdef Leg leg
        reserve(&self.stops, &self.stop_room, self.stop_count + self.leg_count + 1, sizeof(Stop))
        cdef Stop* stops = self.stops + self.stop_count
        stops[0] = Stop(0, 0, source)
        for place in range(self.leg_count):
            leg = self.legs[place]
            stops[place + 1] = Stop(key_of(leg.departure), key_of(leg.arrival), leg.head)
        self.stop_count += self.leg_count + 1
        return 0


cdef Point best_crossing(const Curve* curve, double ready, double enough) noexcept nogil:
    # The first departure from `ready` on that none beats, or that arrives by `enough`.
    cdef Point best = crossing(curve, ready), other
    cdef double shift, arrival = best.time + best.delay
    cdef Py_ssize_t place = locate(curve, ready, &shift)
    for place in range(place, place + curve.count):
        other = point_at(curve, place, shift)
        if other.time >= arrival or arrival <= enough + slack(curve.scale, arrival):
            break
        if other.time + other.delay < arrival - slack(curve.scale, arrival):
            best, arrival = other, other.time + other.delay
    return best
