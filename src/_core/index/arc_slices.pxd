from libc.stdint cimport int32_t, int64_t

from journeys._core.base.types cimport first_at_least
from journeys._core.index.indexes cimport ArcIndex

# The windows of one arc that overlap one slice, and the next after those.
cdef struct Piece:
    int64_t last_departure
    int64_t soonest  # The arrival of what is ready when the slice begins.
    int64_t least_delay
    int32_t head
    int32_t begin
    int32_t end


cdef class ArcSlices:
    cdef ArcIndex index
    cdef readonly bint complete
    cdef const int64_t[::1] starts
    cdef bytearray bound_bytes, piece_bytes
    cdef int32_t* first_piece  # By list.
    cdef Piece* pieces


cdef inline Py_ssize_t slice_of(ArcSlices slices, int64_t time) noexcept nogil:
    return first_at_least(&slices.starts[0], 1, slices.starts.shape[0], time + 1) - 1


cdef inline int32_t* new_list(ArcSlices slices, Py_ssize_t node, Py_ssize_t slice_) noexcept nogil:
    # The bounds of a node's pieces whose arcs have none in the slice before. Those of its later
    # slices follow.
    return slices.first_piece + node * slices.starts.shape[0] + slice_


cdef inline int32_t* old_list(ArcSlices slices, Py_ssize_t node, Py_ssize_t slice_) noexcept nogil:
    # The bounds of its other pieces.
    return slices.first_piece + (slices.starts.shape[0] + slice_) * slices.index.nodes + node
