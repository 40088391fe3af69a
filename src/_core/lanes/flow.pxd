from libc.stdint cimport int32_t, int64_t, uint8_t
from libc.string cimport memcpy

from journeys._core.index.timeline cimport Timeline
from journeys._core.lanes.vectors cimport Pass
from journeys._core.run.kernel cimport Kernel
from journeys._core.sweep.agenda cimport Agenda
from journeys._core.sweep.open_windows cimport OpenWindows


cdef class Flow(Kernel):
    cdef Pass batch
    cdef Timeline timeline
    cdef Timeline lasting  # The windows that an arrival can find open: perhaps all.
    cdef Py_ssize_t lasting_opened
    cdef Agenda agenda
    cdef OpenWindows lists
    cdef size_t load  # The bytes of a cell that a leg carries.
    cdef int32_t* addresses  # By parcel: the node that it is bound for.
    cdef Py_ssize_t address_room
    cdef int32_t blank_parcel  # Where the next offer is written.
    cdef int64_t* open_until  # By node: when the last of its windows that have opened closes.
    cdef uint8_t* full  # By node: whether it has nothing left to gain.

    cdef int run_timeline(
        self, const int32_t* sources, Py_ssize_t count, int64_t start, int64_t end
    ) except -1 nogil
    cdef const char* held(self, int32_t node, int64_t time) except NULL nogil
    cdef bint offer(
        self, const char* carried, int32_t head, int64_t arrival, char* parcel
    ) noexcept nogil
    cdef int accept(self, char* parcel, int32_t node, int64_t time) except -1 nogil


cdef inline char* cell_of(Flow lanes, int32_t cell) noexcept nogil:
    return lanes.batch.cells + cell * lanes.batch.stride


cdef inline char* live_cell(Flow lanes, int32_t cell) noexcept nogil:
    if not lanes.batch.live[cell]:
        lanes.batch.live[cell] = True
        memcpy(cell_of(lanes, cell), lanes.batch.blank, lanes.batch.stride)
    return cell_of(lanes, cell)


cdef inline char* cell_or_blank(Flow lanes, int32_t cell) noexcept nogil:
    return cell_of(lanes, cell) if lanes.batch.live[cell] else lanes.batch.blank
