from libc.stdint cimport int32_t, int64_t, uint8_t

from journeys._core.base.types cimport Label, Query
from journeys._core.index.indexes cimport Index
from journeys._core.run.legend cimport Legend


# A node at which journeys begin. The k-th has the k-th label, which has no parent.
cdef struct Seed:
    int64_t start  # Its own, if that is later than the query's.
    int32_t node
    int32_t home


cdef class Kernel:
    cdef readonly Index index
    cdef int32_t nodes
    cdef int64_t* value  # By node: the optimised field.
    cdef int32_t* best  # By node, when tracing: the label of its journey.
    cdef int64_t* leave  # By node, when tracing: the time from which that journey is replayed.
    cdef Label* labels
    cdef Py_ssize_t label_count
    cdef Py_ssize_t label_room
    cdef Py_ssize_t work
    cdef public bint cancelled
    cdef Seed* seeds
    cdef int32_t seed_count
    cdef bint has_group
    cdef const uint8_t* goals  # By node, or NULL: whether to reach it first would end the search.
    cdef Legend legend
    cdef int64_t lead
    cdef bint gives_times, gives_spans

    cdef int search(self, const Query* query) except -1 nogil
    cdef int run(self, Query query) except -1 nogil
    cdef int restate(self, const Query* query) except -1 nogil
    cdef void come_back(self, const Query* query, int64_t start) noexcept nogil
    cdef void hold_back(self, const Query* query) noexcept nogil
    cdef int32_t add_label(
        self, int32_t parent, int32_t node, int64_t first, int64_t last, int64_t delay
    ) except -1 nogil
    cdef int spend(self, Py_ssize_t work) except -1 nogil


cdef inline int64_t start_of(Kernel kernel, const Query* query, int32_t seed) noexcept nogil:
    return max(query.start, kernel.seeds[seed].start)


cdef inline bint ends_search(Kernel kernel, const Query* query, int32_t node) noexcept nogil:
    return node == query.target or (kernel.goals != NULL and kernel.goals[node])
