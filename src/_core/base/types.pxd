# The types that every kernel shares. Times are half ticks: see journeys/times/ticks.py.

from libc.stdint cimport int32_t, int64_t

cdef extern from "base/compiler.h":
    """
    #define JN_ENDLESS (INT64_C(1) << 62)
    """
    void prefetch "PREFETCH" (const void* address) nogil
    const int64_t ENDLESS "JN_ENDLESS"
    const int64_t UNREACHED "INT64_MAX"
    const int32_t MANY_HOPS "INT32_MAX"

cdef enum:
    NONE = -1  # No node, label, row or step.
    ROOT = 0  # The label of the empty journey.

# Leave at any t in [first, last] and arrive at t + delay. A class of journeys is a window too.
cdef struct Window:
    int64_t first
    int64_t last
    int64_t delay
    int32_t label
    int32_t fresh  # Whether the class has yet to be extended.

# The last leg of a journey, which continues the journey of `parent`.
cdef struct Label:
    int64_t first  # When the leg's window opens, in forward time.
    int64_t delay
    int32_t node
    int32_t parent

cdef struct Query:
    int64_t start
    int64_t end
    int32_t source
    int32_t home  # Where the source's own answer goes. It differs only for a volatile node.
    int32_t target  # NONE for all nodes.
    int32_t max_hops
    bint tracing  # Keep labels, from which journeys can be rebuilt.


cdef inline Py_ssize_t first_at_least(
    const int64_t* values, Py_ssize_t begin, Py_ssize_t end, int64_t bound
) noexcept nogil:
    # Without a branch on the values, which could not be predicted.
    cdef Py_ssize_t count = end - begin, half
    if count == 0:
        return end
    while count > 1:
        half = count >> 1
        begin += half if values[begin + half - 1] < bound else 0
        count -= half
    return begin + (values[begin] < bound)
