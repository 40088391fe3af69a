from libc.stdint cimport int32_t

from agenda cimport Agenda
from basics cimport NONE, ROOT, Query
from journeys._core.kernel cimport Kernel
from open_windows cimport OpenWindows
from timeline cimport Timeline, delay_at


cdef class TimelineSweep(Kernel):
    cdef Timeline timeline
    cdef Agenda agenda
    cdef OpenWindows lists
    cdef Query query
    cdef Py_ssize_t opened  # How many windows are open or past.
    cdef Py_ssize_t stop  # How many open by the query's end.

    cdef void prepare(self, const Query* query, size_t parcel_size) noexcept nogil


cdef inline int32_t label_for(
    Kernel kernel, const Timeline* timeline, int32_t parent, Py_ssize_t position
) except -1 nogil:
    # That of a leg through a window, or of the empty journey if there is none.
    if position == NONE:
        return ROOT
    return kernel.add_label(
        parent,
        timeline.head[position],
        timeline.first[position],
        timeline.last[position],
        delay_at(timeline, position),
    )
