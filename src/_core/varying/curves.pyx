"""Whole sets of delay curves: what they do, and the curves that follow from them.

Curve i has the rows `first[i]` to `first[i + 1]` of `points`, which are (time, delay).
"""

from libc.math cimport INFINITY
from libc.stdint cimport int64_t

from journeys._core.base.signals cimport listen_at
from journeys._core.varying.delays cimport (
    Curve,
    Point,
    arrive_together,
    crossing,
    curve_of,
    point_at,
    rising_arrival,
    slack,
)


def survey(
    const int64_t[::1] first,
    const double[:, ::1] points,
    double period,
    double scale,
    double[::1] rises_at,
):
    """Whether a later departure ever arrives sooner. Notes a time at which each delay jumps up."""
    cdef Py_ssize_t link, place
    cdef Curve curve
    cdef Point left, right
    cdef bint overtakes = False
    with nogil:
        for link in range(first.shape[0] - 1):
            listen_at(link)
            curve = curve_of(
                <Point*> &points[first[link], 0], first[link + 1] - first[link], period, scale
            )
            rises_at[link] = INFINITY
            for place in range(curve.count):
                left, right = curve.points[place], point_at(&curve, place + 1, 0)
                if right.delay < left.delay and right.time + right.delay < left.time + left.delay:
                    overtakes |= not arrive_together(left, right)
                elif right.delay > left.delay and right.time - left.time <= slack(scale, left.time):
                    rises_at[link] = min(rises_at[link], left.time)
    return overtakes


def add_waiting(
    const int64_t[::1] first,
    const double[:, ::1] points,
    double period,
    int64_t[::1] out_first,
    double[:, ::1] out,
):
    """The curves of D(t), the least w + d(t + w). `out` needs twice the rows of `points`."""
    cdef Py_ssize_t link
    cdef Curve curve
    out_first[0] = 0
    with nogil:
        for link in range(first.shape[0] - 1):
            listen_at(link)
            curve = curve_of(
                <Point*> &points[first[link], 0], first[link + 1] - first[link], period, 0
            )
            out_first[link + 1] = out_first[link] + with_waiting(
                &curve, <Point*> &out[out_first[link], 0]
            )


cdef Py_ssize_t with_waiting(const Curve* curve, Point* out) noexcept nogil:
    # Backwards in time, keeping the points that no later one beats.
    cdef Py_ssize_t place, begin = 0, end = curve.count - 1, count = 0
    cdef Point left, right
    cdef double best = INFINITY, early, late, time
    if curve.period > 0:
        for place in range(curve.count):
            if curve.points[place].time + curve.points[place].delay < best:
                begin, best = place, curve.points[place].time + curve.points[place].delay
        end = begin + curve.count
    right = point_at(curve, end, 0)
    best = late = right.time + right.delay
    if curve.period == 0:
        out[0], count = right, 1
    for place in range(end - 1, begin - 1, -1):
        left = point_at(curve, place, 0)
        early = left.time + left.delay
        if early < best < late:
            time = left.time + (best - early) * (right.time - left.time) / (late - early)
            time = min(time, right.time)
            out[count] = Point(time, best - time)
            count += 1
        if early <= best or (place == begin and curve.period > 0):
            out[count], best = left, early
            count += 1
        right, late = left, early
    if late > best:
        out[count] = Point(best - right.delay, right.delay)
        count += 1
    for place in range(count // 2):
        out[place], out[count - 1 - place] = out[count - 1 - place], out[place]
    return count


def reverse(
    const int64_t[::1] first,
    const double[:, ::1] points,
    double period,
    bint by_arrival,
    double[:, ::1] out,
):
    """The curves against time. `by_arrival` moves each delay to the time at which it ends.

    That needs curves without overtaking, and gives the latest departure for each arrival.
    """
    cdef Py_ssize_t link, place, row
    cdef Curve curve
    cdef Point left, right
    cdef double time
    with nogil:
        for link in range(first.shape[0] - 1):
            listen_at(link)
            row = first[link]
            curve = curve_of(<Point*> &points[row, 0], first[link + 1] - row, period, 0)
            right = point_at(&curve, curve.count, 0)
            time = right.time + right.delay
            for place in range(curve.count - 1, -1, -1):
                left = curve.points[place]
                if not by_arrival:
                    time = left.time
                elif not arrive_together(left, right):
                    time = min(time, left.time + left.delay)
                out[row, 0], out[row, 1], right = 0 - time, left.delay, left
                row += 1


def evaluate(
    const double[:, ::1] points,
    double period,
    double scale,
    bint arrivals,
    const double[::1] times,
    double[::1] out,
):
    """One curve's delays at finite times, or its arrivals if it has no overtaking."""
    cdef Curve curve = curve_of(<Point*> &points[0, 0], points.shape[0], period, scale)
    cdef Py_ssize_t row
    with nogil:
        for row in range(times.shape[0]):
            listen_at(row)
            if arrivals:
                out[row] = rising_arrival(&curve, times[row])
            else:
                out[row] = crossing(&curve, times[row]).delay
