# What kernels of both kinds of graph hand to Python.

from libc.stdint cimport int32_t, int64_t

cdef struct Figures:
    int64_t departure
    int64_t arrival
    int32_t hops
    int32_t next_hop

# A node of a journey, and the leg that leads there. The first stop has no leg.
cdef struct Stop:
    int64_t departure
    int64_t arrival
    int64_t node

cdef struct Branch:
    int64_t departure
    int64_t arrival
    int32_t node
    int32_t parent  # The branch that leads to the sender, or NONE for the root.

# A leg of a message, and the gap that it was booked in.
cdef struct Booking:
    int64_t departure
    int64_t arrival
    int64_t gap_first
    double size
    int32_t window
    int32_t link

# Two bodies in sight of each other, with a light time or an elevation.
cdef struct Sighting:
    int32_t one
    int32_t other
    double start
    double end
    double value
