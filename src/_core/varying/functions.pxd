# Composing and comparing profiles: the distance as a function of the departure time.
#
# A profile has points at both ends of one window. Its arrival never falls, and where it jumps the
# first of the two points holds.

from libc.math cimport INFINITY, fabs

from journeys._core.base.memory cimport reserve
from journeys._core.varying.delays cimport (
    Curve, Point, clamp, delay_between, locate, point_at, slack,
)

cdef struct Function:
    Point* points
    Py_ssize_t count
    Py_ssize_t room

# A function at one time.
cdef struct Sides:
    double before
    double after
    bint bends


cdef inline void append(Function* out, double time, double delay, double scale) noexcept nogil:
    # The room must be there. The point before is dropped if it turns out to be no corner.
    cdef Point* last = out.points + out.count - 1
    cdef double near = slack(scale, fabs(time) + delay) / 16, run, rise
    if out.count:
        time = max(time, last.time)
        if time == last.time and fabs(delay - last.delay) <= near:
            return
    if out.count > 1:
        run, rise = time - (last - 1).time, delay - (last - 1).delay
        near = slack(scale, fabs(last.time) + last.delay) / 16
        if run == 0 or fabs(
            delay_between((last - 1)[0], Point(time, delay), last.time) - last.delay
        ) * run <= near * (run + fabs(rise)):
            out.count -= 1
    out.points[out.count] = Point(time, delay)
    out.count += 1


cdef inline int compose(const Function* path, const Curve* arc, Function* out) except -1 nogil:
    # The profile of a path and then an arc, which has no overtaking.
    cdef Point here = path.points[0], before = here, left, right
    cdef double shift, time, arrival, earlier = here.time + here.delay
    cdef Py_ssize_t row, place = locate(arc, earlier, &shift)
    # A window of one period meets each point once, or at its two ends.
    cdef Py_ssize_t last = place + 2 * arc.count
    reserve(&out.points, &out.room, path.count + 2 * arc.count, sizeof(Point))
    out.count = 0
    left, right = point_at(arc, place - 1, shift), point_at(arc, place, shift)
    for row in range(path.count):
        here = path.points[row]
        arrival = here.time + here.delay
        while right.time < arrival - slack(arc.scale, arrival) and place < last:
            if here.time > before.time:
                # Along the same line, the delay as a function of the arrival.
                time = right.time - delay_between(
                    Point(earlier, before.delay), Point(arrival, here.delay), right.time
                )
                if right.time <= earlier + slack(arc.scale, right.time):
                    time = before.time
                time = clamp(time, before.time, here.time)
                append(out, time, (right.time - time) + right.delay, arc.scale)
            place += 1
            left, right = right, point_at(arc, place, shift)
        append(out, here.time, here.delay + delay_between(left, right, arrival), arc.scale)
        before, earlier = here, arrival
    return 0


cdef inline Sides sides_at(
    const Function* function, Py_ssize_t* place, double time, double reach
) noexcept nogil:
    # Moves `place` past the points up to `reach`, which all count as being at `time`.
    cdef const Point* points = function.points
    cdef Py_ssize_t row = place[0]
    cdef double delay = points[min(row, function.count - 1)].delay
    if 0 < row < function.count and points[row].time > reach:
        delay = delay_between(points[row - 1], points[row], time)
        return Sides(delay, delay, False)
    while row < function.count and points[row].time <= reach:
        row += 1
    place[0] = row
    return Sides(delay, points[row - 1].delay, True)


cdef inline double steepness(const Function* function, Py_ssize_t place) noexcept nogil:
    # Of the stretch that ends at `place`.
    cdef const Point* end = function.points + place
    if place == 0 or place == function.count:
        return 0
    return fabs(end.delay - (end - 1).delay) / (end.time - (end - 1).time)


cdef inline int envelope(
    const Function* old, const Function* new, double sign, double scale, Function* out
) except -1 nogil:
    # The lower of two profiles or, with a sign of -1, the upper. Returns whether `new` shows by
    # more than the tolerance, which on a slope is also one of time.
    cdef Py_ssize_t i = 0, j = 0, was_i, was_j
    cdef double time, near, gain, share, run, rise, then = 0, lead = 0, level = 0
    cdef Sides ours, theirs
    cdef bint shows = False
    reserve(&out.points, &out.room, 3 * (old.count + new.count), sizeof(Point))
    out.count = 0
    while i < old.count or j < new.count:
        time = min(
            old.points[i].time if i < old.count else INFINITY,
            new.points[j].time if j < new.count else INFINITY,
        )
        was_i, was_j, near = i, j, slack(scale, time) / 2
        ours, theirs = sides_at(old, &i, time, time + near), sides_at(new, &j, time, time + near)
        gain = sign * (ours.before - theirs.before)
        if gain * lead < 0:
            share = lead / (lead - gain)
            run, rise = time - then, ours.before - level
            if share < 0.5:
                append(out, then + share * run, level + share * rise, scale)
            else:
                share = gain / (gain - lead)
                append(out, time - share * run, ours.before - share * rise, scale)
        then, lead, level = time, sign * (ours.after - theirs.after), ours.after
        near = slack(scale, fabs(time) + min(ours.before, theirs.before))
        if not shows and max(gain, lead) > near:
            shows = (
                gain > near * (1 + steepness(old, was_i) + steepness(new, was_j))
                or lead > near * (1 + steepness(old, i) + steepness(new, j))
            )
        if (ours.bends or max(gain, lead) >= 0) and (theirs.bends or min(gain, lead) <= 0):
            append(out, time, theirs.before if gain > 0 else ours.before, scale)
            append(out, time, theirs.after if lead > 0 else ours.after, scale)
    return shows
