from libc.stdint cimport int32_t, int64_t, uint32_t

from journeys._core.base.memory cimport reserve
from journeys._core.traffic.gaps cimport GapIndex

# The last leg of a journey, which continues that of `parent`.
cdef struct Step:
    int64_t departure
    int64_t arrival
    int64_t parent
    int32_t node
    int32_t contact
    int32_t hops
    bint walked

cdef struct Steps:
    Step* items
    Py_ssize_t count
    Py_ssize_t room


cdef inline Py_ssize_t added(Steps* steps, Step step) except -1 nogil:
    reserve(&steps.items, &steps.room, steps.count + 1, sizeof(Step))
    steps.items[steps.count] = step
    steps.count += 1
    return steps.count - 1


cdef class Detours:
    cdef GapIndex index
    cdef int32_t target, max_hops
    cdef int64_t period
    cdef bint by_nodes, is_final
    cdef readonly int64_t deadline
    cdef const int64_t[::1] latest
    # Of (arrival, hops, whether those are only bounds, serial, beginning, hidden, last step).
    cdef list parts
    cdef int64_t serial
    cdef Steps kept, layers
    cdef uint32_t stamp
    cdef uint32_t* hidden  # By contact, or with `by_nodes` by node.
    cdef uint32_t* seen  # By node: whether the next two are of this search.
    cdef int64_t* arrival
    cdef int64_t* step
    cdef Py_ssize_t choices, work

    cdef queue(self, arrival, hops, bint is_bound, beginning, hidden, last)
    cdef given_out(self, int64_t beginning, hidden, int64_t last)
    cdef int64_t first_return(self, int64_t last) noexcept
    cdef choice_of(self, Step step)
    cdef int hide(self, hidden) except -1
    cdef int64_t best_of(self, int64_t beginning, hidden) except -2
    cdef int64_t keep(self, int64_t last, int64_t beginning) except -2 nogil
    cdef int64_t search(self, Step root) except -2 nogil
