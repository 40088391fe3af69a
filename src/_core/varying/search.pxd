from libc.stdint cimport int32_t, int64_t

from journeys._core.base.heap cimport Heap
from journeys._core.base.types cimport Query
from journeys._core.varying.index cimport DelayIndex
from journeys._core.varying.kernel cimport DelayKernel

cdef struct Visit:
    double arrival
    int32_t layer  # In which it last improved.
    int32_t label

cdef struct Start:
    double time
    int32_t node
    int32_t label


cdef class DelaySearch(DelayKernel):
    cdef Heap heap

    cdef int spread(
        self, DelayIndex graph, int64_t* arrival, int64_t end, int32_t target, bint tracing
    ) except -1 nogil
    cdef int restart(self, int64_t* arrival, const Query* query) except -1 nogil


cdef class DelayLayers(DelaySearch):
    cdef bint arrival_first, fewest_hops
    cdef Visit* visits
    cdef Start* starts
    cdef int32_t* improved

    cdef bint counts_hops(self, const Query* query) noexcept nogil
    cdef int climb(self, const Query* query, int64_t* value) except -1 nogil
    cdef int32_t extend(self, const Query* query, int32_t count, int32_t layer) except -1 nogil
