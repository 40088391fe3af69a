from libc.stdint cimport int32_t

from journeys._core.base.types cimport Query
from journeys._core.index.steps cimport Steps, Stretch
from journeys._core.run.kernel cimport Kernel


cdef class Sweep(Kernel):
    cdef Steps program
    cdef int32_t* held  # By cell, when tracing: the label of what it holds.

    cdef Stretch prepare(self, const Query* query) noexcept nogil
    cdef int run_until_settled(self, Stretch stretch) except -1 nogil
    cdef int relax(self, Py_ssize_t begin, Py_ssize_t end) except -1 nogil
    cdef bint is_settled(self, Py_ssize_t step) noexcept nogil
    cdef int32_t pass_label(self, Py_ssize_t position) except -1 nogil
