from libc.stdint cimport int32_t, int64_t

from journeys._core.base.types cimport Query
from journeys._core.index.envelope cimport Windows
from journeys._core.sweep.timeline_sweep cimport TimelineSweep

# At time t, the latest departure that has reached a node is min(t - duration, last).
cdef struct View:
    int64_t duration
    int64_t last

cdef struct Holder:
    View promised  # A way that is due here, at `promised_time`.
    int64_t promised_time
    int32_t way  # That of the view.
    int32_t label
    int32_t block
    int32_t waiting  # The root of a heap of ways that are slower than the view, but outlast it.


cdef class ClassTimeline(TimelineSweep):
    cdef int64_t horizon
    cdef bint keeps_classes
    cdef bint direct_only
    cdef View* views
    cdef Holder* holders
    cdef Windows log  # The classes in order of arrival, each with its node in place of a label.
    cdef int64_t longest  # No way that takes longer is of use.
    cdef Py_ssize_t gains  # How many values have improved since `longest` was last set.
    cdef int64_t busy_until  # After this, only the source has anything for a window that opens.
    cdef Py_ssize_t source_window  # The next from the source, unless it is behind the sweep.
    cdef Py_ssize_t labels_allowed
    cdef int64_t* limits  # If set, by block and then by node: the longest duration of use.

    cdef int set_out(self, int64_t last) except -1 nogil
    cdef int depart(self, int64_t first, int64_t last, int32_t block) except -1 nogil
