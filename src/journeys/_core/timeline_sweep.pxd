from libc.stdint cimport int32_t

from agenda cimport Agenda
from basics cimport Query
from journeys._core.kernel cimport Kernel
from open_windows cimport OpenWindows
from timeline cimport Timeline


cdef class TimelineSweep(Kernel):
    cdef Timeline timeline
    cdef Agenda agenda
    cdef OpenWindows lists
    cdef Query query
    cdef Py_ssize_t opened  # How many windows are open or past.
    cdef Py_ssize_t stop  # How many open by the query's end.

    cdef void prepare(self, const Query* query, size_t parcel_size) noexcept nogil
    cdef int32_t label_for(self, int32_t parent, Py_ssize_t position) except -1 nogil
