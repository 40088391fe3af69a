from journeys._core.index.indexes cimport Index
from journeys._core.index.timeline cimport Timeline


cdef class TimelineIndex(Index):
    cdef Timeline timeline
    cdef readonly TimelineIndex lasting  # Its windows that have a length, if those are few.
