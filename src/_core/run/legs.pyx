"""The legs of a journey in the user's times. In Python this would outlast a small search."""

from libc.stdint cimport int64_t

from journeys._core.base.types cimport ENDLESS, UNREACHED

cdef int64_t EXACT_AS_FLOAT = (<int64_t> 1) << 53
cdef object new_tuple = tuple.__new__


def timed_legs(leg_type, nodes, times, int64_t ready, clock):
    """The legs between the nodes, and then the journey's departure, arrival and duration.

    `times` are the half ticks of each leg, and the first wait is counted from `ready`.
    """
    cdef double scale = 0 if clock.time_type.dated or clock.origin else clock.scale
    cdef int64_t leaves, arrives, departure = times[0][0] if times else ready
    cdef Py_ssize_t place
    legs = []
    for place, (leaves, arrives) in enumerate(times):
        fields = (
            nodes[place],
            nodes[place + 1],
            time_of(leaves, scale, clock),
            time_of(arrives, scale, clock),
            span_of(UNREACHED if ready <= -ENDLESS else leaves - ready, scale, clock),
        )
        legs.append(new_tuple(leg_type, fields))
        ready = arrives
    return (
        tuple(legs),
        time_of(departure, scale, clock),
        time_of(ready, scale, clock),
        span_of(ready - departure, scale, clock),
    )


cdef inline object time_of(int64_t half, double scale, clock):
    # One division of exact floats rounds as the clock does.
    if scale and -EXACT_AS_FLOAT < half < EXACT_AS_FLOAT:
        return ((half + 1) >> 1) / scale
    return clock.time(half)


cdef inline object span_of(int64_t half, double scale, clock):
    if scale and -EXACT_AS_FLOAT < half < EXACT_AS_FLOAT:
        return (half >> 1) / scale
    return clock.span(half)
