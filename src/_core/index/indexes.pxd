from libc.stdint cimport int32_t, int64_t

from journeys._core.index.steps cimport Steps
from journeys._core.index.windows cimport Arcs


cdef class Index:
    cdef readonly int32_t nodes
    cdef readonly bint backward
    cdef object arrays


cdef class ArcIndex(Index):
    cdef Arcs graph


cdef class StepIndex(Index):
    cdef Steps program
