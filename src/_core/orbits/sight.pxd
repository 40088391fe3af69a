# What can be measured between two bodies, and where a measure is 0 or greatest.

from libc.math cimport copysign, fabs, sqrt

from journeys._core.orbits.tracks cimport Follower, Point, dot, minus, plus_times, position

cdef enum Measure:
    MARGIN  # The kilometres by which they are in sight: smooth, and concave where it nears 0.
    SHORTFALL  # The same, negated.
    DISTANCE
    ELEVATION  # Its sine.

cdef enum:
    MOST_TRIES = 100


# If one of the two is a station, it is the first.
cdef struct Link:
    Follower one
    Follower other
    double max_range
    double clearance  # The radius that a line between satellites must stay outside.


cdef struct Sample:
    double time
    double value


cdef inline Sample sample(Link* link, Measure measure, double time) noexcept nogil:
    cdef Point here = position(&link.one, time)
    cdef Point apart = minus(position(&link.other, time), here)
    cdef double square = dot(apart, apart), distance = sqrt(square), margin, share
    if measure == DISTANCE:
        return Sample(time, distance)
    if measure == ELEVATION:
        return Sample(time, dot(link.one.body.up, apart) / distance)
    if link.one.body.spacing == 0:
        margin = dot(link.one.body.up, apart) - link.one.body.sine * distance
    else:
        share = min(max(-dot(here, apart) / square, 0), 1) if square > 0 else 0
        here = plus_times(here, share, apart)
        margin = min(link.max_range - distance, sqrt(dot(here, here)) - link.clearance)
    return Sample(time, margin if measure == MARGIN else -margin)


cdef inline double edge(Link* link, Sample old, Sample new) noexcept nogil:
    # When the margin is 0, between samples on either side: false position, by the Illinois rule.
    cdef Sample guess
    cdef double slope
    for _ in range(MOST_TRIES):
        if fabs(new.time - old.time) < 1e-5 or fabs(new.value) < 1e-11:
            break
        slope = (new.value - old.value) / (new.time - old.time)
        guess = sample(link, MARGIN, new.time - new.value / slope)
        if (guess.value < 0) == (new.value < 0):
            old.value /= 2
        else:
            old = new
        new = guess
    return new.time


cdef inline Sample peak(
    Link* link, Measure measure, Sample before, Sample best, Sample after, double enough
) noexcept nogil:
    # The top between two lower samples, or any sample above `enough`. Brent's method: a parabola
    # through the best three, or the golden section while those do not close in.
    cdef double low = before.time, high = after.time, tolerance = 5e-4
    cdef double move = high - low, earlier = move, wider, vertex, left, right
    cdef Sample second = before, third = after, guess
    for _ in range(MOST_TRIES):
        wider = (low if best.time - low > high - best.time else high) - best.time
        if fabs(wider) <= 2 * tolerance or best.value > enough:
            break
        left = (best.time - second.time) * (best.value - third.value)
        right = (best.time - third.time) * (best.value - second.value)
        vertex = (best.time - third.time) * right - (best.time - second.time) * left
        vertex = vertex / (2 * (left - right)) if left != right else earlier
        if fabs(vertex) < fabs(earlier) / 2 and low < best.time + vertex < high:
            earlier, move = move, vertex
        else:
            earlier, move = wider, 0.381966 * wider
        if fabs(move) < tolerance:
            move = copysign(tolerance, wider)
        guess = sample(link, measure, best.time + move)
        if guess.value > best.value:
            guess, best = best, guess
        if guess.time < best.time:
            low = guess.time
        else:
            high = guess.time
        if guess.value >= second.value:
            second, third = guess, second
        elif guess.value >= third.value:
            third = guess
    return best
