from libc.stdint cimport int32_t

from journeys._core.base.types cimport NONE, ROOT, Query
from journeys._core.index.timeline cimport Timeline, delay_at
from journeys._core.run.kernel cimport Kernel
from journeys._core.sweep.agenda cimport Agenda
from journeys._core.sweep.open_windows cimport OpenWindows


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
        return max(parent, ROOT)
    return kernel.add_label(
        parent,
        timeline.head[position],
        timeline.first[position],
        timeline.last[position],
        delay_at(timeline, position),
    )
