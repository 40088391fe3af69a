"""When bodies are in sight of each other.

The margin of sight changes no faster than the bodies move, so a scan leaps over the time in which
it cannot reach 0. Elsewhere it takes each knot, and looks into any peak or dip between knots that
could hide a short pass or a short gap.
"""

cimport cython
from cpython.bytearray cimport PyByteArray_FromStringAndSize
from libc.math cimport INFINITY, ceil, fabs, floor, rint, sqrt
from libc.stdint cimport int32_t, int64_t
from libc.stdlib cimport free

from journeys._core.base.memory cimport allocate, reserve
from journeys._core.base.signals cimport listen
from journeys._core.orbits.sight cimport (
    DISTANCE,
    ELEVATION,
    MARGIN,
    SHORTFALL,
    Link,
    Measure,
    Sample,
    edge,
    peak,
    sample,
)
from journeys._core.orbits.tracks cimport ORDER, Body, Point, dot, minus
from journeys._core.run.records cimport Sighting

FEWEST_KNOTS = ORDER

cdef double LIGHT_KILOMETRES_A_MICROSECOND = 0.299792458
# A sample this near each end of a stretch gives the slope there, and so shows a peak beside it.
cdef double NUDGE = 0.01


cdef class Track:
    """A satellite's knots, `spacing` apart from the time `first`; or a station's one."""

    cdef Body body
    cdef const double[:, ::1] knots

    def __init__(
        self,
        const double[:, ::1] knots,
        double first=0,
        double spacing=0,
        up=(0, 0, 0),
        double sine=0,
    ):
        cdef Py_ssize_t k, count = knots.shape[0]
        cdef const Point* points = <const Point*> &knots[0, 0] if count else NULL
        cdef double longest = 0
        cdef Point move
        for k in range(1, count):
            move = minus(points[k], points[k - 1])
            longest = max(longest, dot(move, move))
        # An arc is a little longer than its chord, and is not travelled evenly.
        cdef double speed = 1.05 * sqrt(longest) / spacing + 1e-6 if spacing else 0
        self.knots = knots
        self.body = Body(points, count, first, spacing, speed, Point(up[0], up[1], up[2]), sine)


cdef class Sky:
    """Tracks from time 0 to `horizon`. Threads may share one."""

    cdef Body* bodies
    cdef tuple tracks
    cdef double horizon, max_range, clearance

    def __init__(self, tracks, double horizon, double max_range, double clearance):
        cdef Track track
        self.tracks = tuple(tracks)
        self.horizon, self.max_range, self.clearance = horizon, max_range, clearance
        self.bodies = <Body*> allocate(len(self.tracks), sizeof(Body))
        for k, track in enumerate(self.tracks):
            self.bodies[k] = track.body

    def __dealloc__(self):
        free(self.bodies)

    def rows(
        self,
        const int32_t[::1] one,
        const int32_t[::1] other,
        bint elevations,
        double step,
        bint on_steps,
    ):
        """The bytes of a `Sighting` for each pass of each link, with times to the millisecond.

        Its value is the sine of its greatest elevation if `elevations`, and else its greatest light
        time in microseconds. With a `step` it is cut into rows with the light time at their middle,
        and `on_steps` keeps just what is in sight as a step begins or ends, however briefly.
        """
        cdef Scan scan = Scan()
        cdef Py_ssize_t k
        scan.elevations, scan.step, scan.on_steps = elevations, step, on_steps
        scan.horizon = self.horizon
        scan.link.max_range, scan.link.clearance = self.max_range, self.clearance
        with nogil:
            for k in range(one.shape[0]):
                scan.one, scan.other = one[k], other[k]
                scan.follow(&self.bodies[one[k]], &self.bodies[other[k]])
        return PyByteArray_FromStringAndSize(<char*> scan.rows, scan.count * sizeof(Sighting))


@cython.final
cdef class Scan:
    cdef Link link
    cdef Sighting* rows
    cdef Py_ssize_t count, room, work
    cdef int32_t one, other
    cdef double horizon, spacing, step
    cdef bint elevations, on_steps

    def __dealloc__(self):
        free(self.rows)

    cdef inline int spend(self) except -1 nogil:
        # Seldom, since other threads hold the GIL while they propagate.
        self.work += 1
        return 0 if self.work & 0xFFFFF else listen()

    cdef int follow(self, const Body* one, const Body* other) except -1 nogil:
        cdef double begin = max(0, other.first), end = min(self.horizon, last_time(other))
        self.spacing = other.spacing
        if one.spacing:
            begin, end = max(begin, one.first), min(end, last_time(one))
            self.spacing = min(self.spacing, one.spacing)
        self.link.one.body, self.link.other.body = one, other
        self.link.one.base = self.link.other.base = -1
        if begin < end:
            self.scan(begin, end, (one.speed + other.speed) * (1 + fabs(one.sine)))
        return 0

    cdef int scan(self, double begin, double end, double speed) except -1 nogil:
        cdef Link* link = &self.link
        cdef Sample now = sample(link, MARGIN, begin), middle = now, before, turn
        cdef double rise = begin, time, knots_a_kilometre = 1 / (speed * self.spacing)
        cdef int64_t knot = <int64_t> (begin / self.spacing)  # The last one so far.
        while now.time < end:
            if begin < now.time < end - NUDGE:
                knot += max(<int64_t> (-now.value * knots_a_kilometre), 1)
                knot = near_horizon(link.one.body, link.other.body, knot)
                time = min(knot * self.spacing, end - NUDGE)
            else:
                time = self.time_after(now.time, begin, end)
            before, middle, now = middle, now, sample(link, MARGIN, time)
            if (middle.value < 0) != (now.value < 0):
                time = edge(link, middle, now)
                if now.value < 0:
                    self.add_pass(rise, time)
                rise = time
            elif fabs(middle.value) > speed * self.spacing:
                pass
            elif middle.value < 0 and may_hide_zero(before, middle, now):
                turn = peak(link, MARGIN, before, middle, now, 0)
                if turn.value > 0:
                    self.add_pass(edge(link, before, turn), edge(link, now, turn))
            elif middle.value >= 0 and may_hide_zero(
                negated(before), negated(middle), negated(now)
            ):
                turn = peak(link, SHORTFALL, negated(before), negated(middle), negated(now), 0)
                if turn.value > 0:
                    self.add_pass(rise, edge(link, before, negated(turn)))
                    rise = edge(link, now, negated(turn))
            self.spend()
        return self.add_pass(rise, end) if now.value >= 0 else 0

    cdef inline double time_after(self, double time, double begin, double end) noexcept nogil:
        if time >= end - NUDGE:
            return end
        if time == begin:
            return min(begin + NUDGE, end - NUDGE)
        return min((floor(time / self.spacing) + 1) * self.spacing, end - NUDGE)

    cdef double greatest(self, Measure measure, double begin, double end) noexcept nogil:
        cdef Link* link = &self.link
        cdef Sample now = sample(link, measure, begin), middle = now, before
        cdef double most = now.value
        while now.time < end:
            before, middle = middle, now
            now = sample(link, measure, self.time_after(now.time, begin, end))
            most = max(most, now.value)
            if before.value < middle.value >= now.value:
                most = max(most, peak(link, measure, before, middle, now, INFINITY).value)
        return most

    cdef int add_pass(self, double rise, double end) except -1 nogil:
        if self.step:
            return self.add_steps(rise, end)
        if rounded(rise) == rounded(end):
            return 0
        cdef double value = self.greatest(ELEVATION if self.elevations else DISTANCE, rise, end)
        if not self.elevations:
            value = ceil(value / LIGHT_KILOMETRES_A_MICROSECOND)
        return self.add_row(rounded(rise), rounded(end), value)

    cdef int add_steps(self, double rise, double end) except -1 nogil:
        cdef double number = floor(rise / self.step), start = rounded(rise), stop, delay
        cdef Py_ssize_t first_row = self.count
        if self.on_steps and rise > 0 and end < min((number + 1) * self.step, self.horizon):
            return 0
        while number * self.step < end:
            number += 1
            stop = rounded(min(number * self.step, end))
            if stop > start or self.on_steps:
                delay = sample(&self.link, DISTANCE, min(max((start + stop) / 2, rise), end)).value
                delay = rint(delay / LIGHT_KILOMETRES_A_MICROSECOND)
                # Neighbours in one plane keep their distance, and so need only one row.
                if self.count > first_row and self.rows[self.count - 1].value == delay:
                    self.rows[self.count - 1].end = stop
                else:
                    self.add_row(start, stop, delay)
                start = stop
            self.spend()
        return 0

    cdef int add_row(self, double start, double end, double value) except -1 nogil:
        reserve(&self.rows, &self.room, self.count + 1, sizeof(Sighting))
        self.rows[self.count] = Sighting(self.one, self.other, start, end, value)
        self.count += 1
        return 0


cdef inline double last_time(const Body* body) noexcept nogil:
    return body.first + (body.count - 1) * body.spacing if body.count >= ORDER else -INFINITY


cdef inline int64_t near_horizon(const Body* one, const Body* other, int64_t knot) noexcept nogil:
    # Leaps on while a satellite is well below a station's horizon, which takes no square root.
    if one.spacing or one.sine < 0:
        return knot
    cdef int64_t first = <int64_t> (other.first / other.spacing), leap = 3
    cdef double pace = 1 / (other.speed * other.spacing), level = dot(one.up, one.knots[0])
    while leap > 2 and knot - first < other.count:
        leap = <int64_t> ((level - dot(one.up, other.knots[knot - first])) * pace)
        knot += leap if leap > 2 else 0
    return knot


cdef inline double rounded(double seconds) noexcept nogil:
    return rint(seconds * 1000) / 1000


cdef inline Sample negated(Sample own) noexcept nogil:
    return Sample(own.time, -own.value)


cdef inline bint may_hide_zero(Sample before, Sample middle, Sample after) noexcept nogil:
    # A concave peak stays under its chords' extensions. Twice as far allows for one that is not.
    if not before.value < middle.value >= after.value:
        return False
    cdef double ratio = (after.time - middle.time) / (middle.time - before.time)
    cdef double climb = middle.value - before.value, fall = middle.value - after.value
    return middle.value + 2 * max(climb * ratio, fall / ratio) >= 0
