"""What the one-source sweeps that reach a node many times share.

Two things happen, in order of time: a window opens, and carries what its tail holds; or something
arrives, and goes on through the windows that are open. An endless row's window never closes.
"""

from journeys._core.base.types cimport Query
from journeys._core.index.timeline cimport opened_by
from journeys._core.index.timeline_index cimport TimelineIndex
from journeys._core.sweep.agenda cimport clear_agenda, free_agenda
from journeys._core.sweep.open_windows cimport (
    clear_open_windows, free_open_windows, make_open_windows,
)


cdef class TimelineSweep(Kernel):
    """One pass over a timeline."""

    def __cinit__(self, TimelineIndex index not None, *_, **_options):
        self.timeline = index.timeline
        make_open_windows(&self.lists, &self.timeline)

    def __dealloc__(self):
        free_agenda(&self.agenda)
        free_open_windows(&self.lists)

    cdef void prepare(self, const Query* query, size_t parcel_size) noexcept nogil:
        self.query = query[0]
        self.opened = opened_by(&self.timeline, query.start)
        self.stop = opened_by(&self.timeline, query.end)
        clear_agenda(&self.agenda, &self.timeline, parcel_size)
        clear_open_windows(&self.lists, &self.timeline)
