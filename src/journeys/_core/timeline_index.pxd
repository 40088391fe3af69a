from journeys._core.indexes cimport Index
from timeline cimport Timeline


cdef class TimelineIndex(Index):
    cdef Timeline timeline
