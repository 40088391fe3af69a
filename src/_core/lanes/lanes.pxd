from libc.stdint cimport int32_t, int64_t

from journeys._core.index.steps cimport Steps
from journeys._core.lanes.flow cimport Flow


cdef class Lanes(Flow):
    cdef Steps program  # Over a timeline it has only the cells, and the scale of their times.
    cdef int level
    cdef readonly Py_ssize_t width  # The most sources of one sweep.
    cdef Py_ssize_t count  # Those of the last.
    cdef int64_t start
    cdef int64_t end
    cdef int64_t unreached  # What `read` gives for no journey.
    cdef bint counts_hops
    cdef readonly bint saturated  # The last sweep could not hold its answer, and has none.
    cdef void* block
    cdef size_t block_size

    cdef size_t begin(self) except 0 nogil
    cdef void clear(self, char* cell) noexcept nogil
    cdef int seed(self, int32_t source, int32_t home, Py_ssize_t lane) except -1 nogil
    cdef int come_home(self, int32_t home, Py_ssize_t lane) except -1 nogil
    cdef int spread(self) except -1 nogil
    cdef int finish(self) except -1 nogil
    cdef void read_node(self, int32_t node, int64_t* row) noexcept nogil
    cdef int run_program(self, const int32_t* sources) except -1 nogil
    cdef int run_steps(self, Py_ssize_t step, Py_ssize_t end) except -1 nogil
