from libc.stdint cimport int32_t, int64_t

from journeys._core.base.types cimport Query
from journeys._core.index.departures cimport Departure
from journeys._core.run.kernel cimport Kernel


cdef class BudgetedSearch(Kernel):
    cdef const int32_t* first_window
    cdef const Departure* windows
    cdef Kernel free_waiting
    cdef int32_t answers
    cdef int64_t max_wait, horizon, budget
    cdef bint at_once

    cdef Py_ssize_t count_wanted(self, const Query* query) except -1 nogil
    cdef bint is_wanted(self, const Query* query, int32_t node) noexcept nogil
