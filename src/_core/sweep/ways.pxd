# The ways of timeline_classes.pyx, and the heaps in which they wait for their turn at a node.

from libc.stdint cimport int32_t, int64_t

from journeys._core.base.types cimport NONE

# Journeys that take `duration`, and leave the source at any time from now on until `last`.
cdef struct Way:
    int32_t node
    int32_t parent  # The label that it continues, or NONE.
    int64_t duration
    int64_t last
    int32_t position  # The window of its last leg.
    int32_t block  # Of departures, where durations are limited.
    int32_t left  # Its children in a skew heap, by duration.
    int32_t right


cdef inline int32_t meld(Way* ways, int32_t one, int32_t other) noexcept nogil:
    cdef int32_t root = NONE, rest
    cdef int32_t* link = &root
    while one != NONE and other != NONE:
        if ways[other].duration < ways[one].duration:
            one, other = other, one
        link[0] = one
        rest = ways[one].right
        ways[one].right = ways[one].left
        link = &ways[one].left
        one = rest
    link[0] = other if one == NONE else one
    return root


cdef inline int32_t with_way(Way* ways, int32_t root, int32_t way) noexcept nogil:
    ways[way].left = ways[way].right = NONE
    return meld(ways, root, way)


cdef inline int32_t without_root(Way* ways, int32_t root) noexcept nogil:
    return meld(ways, ways[root].left, ways[root].right)
