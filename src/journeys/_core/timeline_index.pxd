from journeys._core.indexes cimport Index
from timeline cimport Timeline


cdef class TimelineIndex(Index):
    cdef Timeline timeline
    cdef readonly TimelineIndex lasting  # Its windows that have a length, if those are few.
