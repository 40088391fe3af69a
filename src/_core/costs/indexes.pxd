from libc.stdint cimport int32_t, int64_t

from journeys._core.base.types cimport ENDLESS
from journeys._core.index.indexes cimport Index


# What each step of a program costs, in grains of 32 bits unless some sum may need more.
cdef class StepCosts:
    cdef object array
    cdef const void* costs
    cdef readonly bint wide
    cdef readonly int64_t grain, most


# Windows by tail and then by `first`. If there is a period, each closes in [0, period) or never.
cdef class CostIndex(Index):
    cdef const int64_t[::1] first_window, first, last, delay, cost
    cdef const int64_t[::1] reach  # The latest `last` of the node's windows up to here.
    cdef const int32_t[::1] head
    cdef int64_t period


cdef inline int64_t next_copy(CostIndex index, Py_ssize_t window, int64_t time) noexcept nogil:
    # By how much to move a window for it to be the first copy that lasts until `time`.
    cdef int64_t past = time - index.last[window]
    if not index.period or index.last[window] >= ENDLESS:
        return 0
    return past + (index.period - past % index.period) % index.period
