"""Moves the waits of a journey to its source (Orda and Rom, algorithm SW1).

From the last leg back, each departure is solved for, so that the leg arrives just as the next one
leaves. The first solution will do unless a delay jumps upward. Then the others are tried in turn.
"""

from libc.math cimport INFINITY, fabs
from libc.stdint cimport int32_t, int64_t
from libc.stdlib cimport free

from journeys._core.base.memory cimport reserve
from journeys._core.varying.delays cimport (
    Point,
    arrival_at,
    arrival_between,
    clamp,
    crossing,
    locate,
    point_at,
    slack,
)

cdef enum:
    MOST_STEPS = 1 << 26  # Through the delays of one journey, however long the periods make them.
    CLEARANCE = 4  # Times the slack: how far from a jump its upper side begins.


class Defeated(Exception):
    """Its arguments: the journey's target, the link's ends, its jump's time, and the wait left."""


class Undecided(Exception):
    """The budget ran out before a journey's waits were moved. Its argument is the target."""


cdef class Shifter(Kernel):
    """Holds the legs of one journey. After the first, no wait is to exceed `max_wait`."""

    def __cinit__(self, DelayIndex index not None, double max_wait, int64_t budget, *_):
        self.graph, self.max_wait, self.budget = index, max_wait, budget

    def __dealloc__(self):
        free(self.legs)
        free(self.scans)

    cdef int shift_waits(self, double ready, double due) except -1 nogil:
        # The legs must be as early as they can be. The last may be put off to arrive by `due`.
        cdef Py_ssize_t leg, stuck, count = self.leg_count
        cdef int32_t target = self.legs[count - 1].head
        cdef bint undecided
        reserve(&self.scans, &self.scan_room, count, sizeof(Scan))
        if self.solve(ready, due, 0):
            return 0
        if 0 < self.max_wait < INFINITY and self.solve(ready, due, self.max_wait):
            return 0
        undecided = self.steps < 0
        stuck = self.postpone()
        if stuck >= 0:
            with gil:
                if undecided:
                    raise Undecided(target)
                leg = stuck + 1
                raise Defeated(
                    target,
                    self.legs[stuck].tail,
                    self.legs[stuck].head,
                    self.legs[stuck].departure,
                    self.legs[leg].departure - self.legs[stuck].arrival,
                )
        return 0

    cdef int solve(self, double ready, double due, double wait) except -1 nogil:
        # Whether the path can be taken with no longer waits. If not, the legs stay as they were.
        cdef Leg* legs = self.legs
        cdef Scan* scans = self.scans
        cdef Py_ssize_t count = self.leg_count, leg = count - 1
        cdef int64_t retreats = 0
        cdef double time
        self.steps = MOST_STEPS
        self.begin_scan(leg, legs[leg - 1].arrival if leg else ready, legs[leg].arrival, due)
        while True:
            if not self.advance(scans + leg):
                leg += 1
                retreats += 1
                if leg == count:
                    return False
                if retreats > self.budget:
                    self.steps = -1
                    return False
            elif leg == 0:
                break
            else:
                leg -= 1
                self.begin_scan(
                    leg,
                    legs[leg - 1].arrival if leg else ready,
                    scans[leg + 1].first - wait,
                    scans[leg + 1].last,
                )
        time = legs[0].departure = max(scans[0].first, ready)
        for leg in range(1, count):
            time = arrival_at(&scans[leg - 1].curve, time)
            legs[leg].departure = clamp(time, scans[leg].first, scans[leg].last)
            legs[leg - 1].arrival = clamp(time, legs[leg].departure - wait, legs[leg].departure)
            time = legs[leg].departure
        time = arrival_at(&scans[count - 1].curve, time)
        legs[count - 1].arrival = clamp(time, legs[count - 1].arrival, due)
        return True

    cdef Py_ssize_t postpone(self) except -2 nogil:
        # Puts off each leg that a wait follows. Returns one after which too long a wait is left.
        cdef Leg* legs = self.legs
        cdef Scan* scan
        cdef Point latest
        cdef Py_ssize_t leg, stuck = -1
        cdef double due, near
        for leg in range(self.leg_count - 2, -1, -1):
            due, scan = legs[leg + 1].departure, self.scans + leg
            near = slack(self.graph.scale, due)
            if legs[leg].arrival < due - near:
                self.steps = MOST_STEPS
                self.begin_scan(leg, legs[leg].departure, -INFINITY, due)
                while self.advance(scan):
                    legs[leg].departure = scan.last
                latest = crossing(&scan.curve, legs[leg].departure)
                legs[leg].arrival = latest.time + latest.delay
                # Short of a jump, only rounding on a steep slope leaves a gap.
                if self.graph.rises_at[legs[leg].link] == INFINITY:
                    legs[leg].arrival = due
            if legs[leg].arrival >= due - near:
                legs[leg].arrival = due
            elif due - legs[leg].arrival > self.max_wait + near:
                stuck = leg
        return stuck

    cdef void begin_scan(
        self, Py_ssize_t leg, double ready, double early, double late
    ) noexcept nogil:
        cdef Scan* scan = self.scans + leg
        scan.curve = self.graph.link_curve(self.legs[leg].link)
        scan.ready, scan.early, scan.late, scan.until = ready, early, late, late
        if scan.curve.period > 0:
            # Each period puts the earliest arrival off by a period.
            scan.until = min(late, ready + late - self.legs[leg].arrival + 2 * scan.curve.period)
        scan.place = locate(&scan.curve, ready, &scan.shift)

    cdef int advance(self, Scan* scan) except -1 nogil:
        # Finds the next unbroken stretch of departures, if there is one.
        cdef Point left, right
        cdef double first, last
        cdef bint found = False
        while self.steps > 0:
            left = point_at(&scan.curve, scan.place - 1, scan.shift)
            right = point_at(&scan.curve, scan.place, scan.shift)
            if left.time > scan.until:
                return found
            if departures_between(scan, left, right, &first, &last):
                if not found:
                    scan.first, found = first, True
                elif first > scan.last:
                    return True
                scan.last = last
            scan.place += 1
            self.steps -= 1
            self.spend(16)
            if found and scan.last < right.time:
                return True
        self.steps = -1
        return False


cdef bint departures_between(
    const Scan* scan, Point left, Point right, double* first, double* last
) noexcept nogil:
    cdef double begin = max(left.time, scan.ready), end = right.time
    cdef double near = slack(scan.curve.scale, begin), close = slack(scan.curve.scale, scan.late)
    if end - left.time <= near:
        return False
    if left.time >= scan.ready - near and is_upper_side(&scan.curve, left):
        begin = left.time + CLEARANCE * near
    if end == INFINITY:
        end = max(begin, scan.late)
    elif is_upper_side(&scan.curve, right):
        end -= CLEARANCE * slack(scan.curve.scale, end)
    if end < begin - near:
        return False
    begin = min(begin, end)
    cdef double opens = arrival_between(left, right, begin)
    cdef double closes = arrival_between(left, right, end)
    cdef double low = min(opens, closes), high = max(opens, closes), time, leave
    if high < scan.early - close or low > scan.late + close:
        return False
    first[0], last[0] = end, begin
    if high - low <= close:
        first[0], last[0] = begin, end
        return True
    for time in (clamp(scan.early, low, high), clamp(scan.late, low, high)):
        if fabs(time - opens) <= close:
            leave = begin
        elif fabs(time - closes) <= close:
            leave = end
        elif left.delay == right.delay:
            leave = time - left.delay
        else:
            leave = begin + (time - opens) * (end - begin) / (closes - opens)
        first[0], last[0] = min(first[0], leave), max(last[0], leave)
    return True


cdef inline bint is_upper_side(const Curve* curve, Point point) noexcept nogil:
    return crossing(curve, point.time).delay < point.delay
