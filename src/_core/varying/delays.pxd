# Delays that are straight between breakpoints, in float64.
#
# A time within `slack` of a breakpoint counts as that breakpoint, so rounding cannot carry a
# message past a jump. Kernels hold times as keys, which lets them share the heap and the labels of
# the kernels that count ticks.

from libc.math cimport INFINITY, fabs, floor
from libc.stdint cimport INT64_MAX, int64_t
from libc.string cimport memcpy

cdef extern from *:
    """
    #define JN_TOLERANCE (1.0 / 8796093022208.0) /* 2**-43 */
    #define JN_ROUNDING (1.0 / 1125899906842624.0) /* 2**-50 */
    """
    const double TOLERANCE "JN_TOLERANCE"
    const double ROUNDING "JN_ROUNDING"

cdef struct Point:
    double time
    double delay

# With a period, the points span at most one and repeat. Without, the outer delays hold for ever.
cdef struct Curve:
    const Point* points
    Py_ssize_t count
    double opening  # The time of the first point.
    double density  # Points per unit of time, from which a search guesses where to look.
    double period
    double scale  # The size of the graph's times.


cdef inline int64_t key_of(double time) noexcept nogil:
    # Keys are ordered as the times are, and the key of -time is -key.
    cdef int64_t bits
    memcpy(&bits, &time, sizeof(bits))
    return bits if bits >= 0 else -(bits & INT64_MAX)


cdef inline double time_of(int64_t key) noexcept nogil:
    cdef int64_t bits = key if key >= 0 else -key
    cdef double size
    memcpy(&size, &bits, sizeof(bits))
    return size if key >= 0 else -size


cdef inline double slack(double scale, double time) noexcept nogil:
    return TOLERANCE * max(scale, fabs(time))


cdef inline double clamp(double value, double low, double high) noexcept nogil:
    return min(max(value, low), high)


cdef inline Curve curve_of(
    const Point* points, Py_ssize_t count, double period, double scale
) noexcept nogil:
    cdef double span = points[count - 1].time - points[0].time
    return Curve(
        points, count, points[0].time, (count - 1) / span if span > 0 else 0, period, scale
    )


cdef inline Point point_at(const Curve* curve, Py_ssize_t place, double shift) noexcept nogil:
    # Places run on through all periods, or else to one point at either infinity.
    cdef Py_ssize_t turns
    if place < 0 or place >= curve.count:
        if curve.period == 0 and place < 0:
            return Point(-INFINITY, curve.points[0].delay)
        if curve.period == 0:
            return Point(INFINITY, curve.points[curve.count - 1].delay)
        turns = (place + 1) // curve.count - 1 if place < 0 else place // curve.count
        place -= turns * curve.count
        shift += turns * curve.period
    return Point(curve.points[place].time + shift, curve.points[place].delay)


cdef inline Py_ssize_t guess(const Curve* curve, double time, double* shift) noexcept nogil:
    shift[0] = 0
    if curve.period > 0 and not 0 <= time - curve.opening < curve.period:
        shift[0] = floor((time - curve.opening) / curve.period) * curve.period
    cdef double place = (time - shift[0] - curve.opening) * curve.density
    return <Py_ssize_t> min(place, curve.count - 1) if place > 0 else 0


cdef inline Py_ssize_t locate(const Curve* curve, double time, double* shift) noexcept nogil:
    # The place of the first point that has not passed by `time`.
    time -= slack(curve.scale, time)
    cdef Py_ssize_t low = guess(curve, time, shift), high = low, step = 1, middle
    cdef const Point* points = curve.points
    time -= shift[0]
    while high < curve.count and points[high].time < time:
        low = high
        high = min(high + step, curve.count)
        step *= 2
    while low >= 0 and points[low].time >= time:
        high = low
        low = max(low - step, -1)
        step *= 2
    while high - low > 1:
        middle = (low + high) >> 1
        if points[middle].time < time:
            low = middle
        else:
            high = middle
    return high


cdef inline double delay_between(Point left, Point right, double time) noexcept nogil:
    if time >= right.time or left.delay == right.delay:
        return right.delay
    if time <= left.time:
        return left.delay
    # From the nearer end, since the other may be very far off.
    cdef Point near = left if time - left.time < right.time - time else right
    return near.delay + (time - near.time) * (right.delay - left.delay) / (right.time - left.time)


cdef inline bint arrive_together(Point left, Point right) noexcept nogil:
    cdef double gap = (right.time + right.delay) - (left.time + left.delay)
    return left.delay > right.delay and fabs(gap) <= ROUNDING * (fabs(left.time) + left.delay)


cdef inline double arrival_between(Point left, Point right, double time) noexcept nogil:
    if time >= right.time or arrive_together(left, right):
        return right.time + right.delay
    return time + delay_between(left, right, time)


cdef inline double rising_arrival(const Curve* curve, double time) noexcept nogil:
    # For a curve whose delay never jumps down.
    cdef double shift
    cdef Py_ssize_t place = locate(curve, time, &shift)
    return arrival_between(point_at(curve, place - 1, shift), point_at(curve, place, shift), time)


cdef inline Point crossing(const Curve* curve, double time) noexcept nogil:
    # The departure that `time` counts as, and its delay: at a jump, the lower.
    cdef double shift, reach = time + slack(curve.scale, time)
    cdef Py_ssize_t place = locate(curve, time, &shift), last = place + curve.count
    cdef Point found = point_at(curve, place, shift), other
    if found.time > reach:
        return Point(time, delay_between(point_at(curve, place - 1, shift), found, time))
    for place in range(place + 1, last):
        other = point_at(curve, place, shift)
        if other.time > reach:
            break
        if other.delay < found.delay:
            found = other
    return found


cdef inline double arrival_at(const Curve* curve, double time) noexcept nogil:
    cdef Point found = crossing(curve, time)
    return found.time + found.delay
