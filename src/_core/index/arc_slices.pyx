"""Lists the arcs of an index without a period by slices of time."""

from libc.stdint cimport int32_t, int64_t

from journeys._core.base.signals cimport listen_at
from journeys._core.base.types cimport NONE, UNREACHED, first_at_least
from journeys._core.index.windows cimport Arcs


cdef class ArcSlices:
    """`starts` rise from the beginning of time. It is `complete` if `most` pieces are enough."""

    def __cinit__(self, ArcIndex index not None, const int64_t[::1] starts, Py_ssize_t most):
        cdef Py_ssize_t place, lists = 2 * starts.shape[0] * index.nodes
        self.index, self.starts = index, starts
        self.bound_bytes = bytearray((lists + 2) * sizeof(int32_t))
        self.first_piece = <int32_t*> <char*> self.bound_bytes
        with nogil:
            self.complete = cut(self, 2, most)
            for place in range(lists):
                self.first_piece[place + 2] += self.first_piece[place + 1]
        if self.complete:
            self.piece_bytes = bytearray((self.first_piece[lists + 1] + 1) * sizeof(Piece))
            self.pieces = <Piece*> <char*> self.piece_bytes
            with nogil:
                cut(self, 1, most)


cdef int cut(ArcSlices self, int shift, Py_ssize_t most) except -1 nogil:
    # Counts each list's pieces, `shift` places after its bound, and writes them once there is room.
    cdef const Arcs* graph = &self.index.graph
    cdef Py_ssize_t node, arc, begin, end, beyond, slice_, before, slices = self.starts.shape[0]
    cdef int64_t next_start
    cdef int32_t* bounds
    for node in range(self.index.nodes):
        for arc in range(graph.first_arc[node], graph.first_arc[node + 1]):
            begin, beyond = graph.arcs[arc].first_window, graph.arcs[arc + 1].first_window
            slice_ = NONE
            while begin < beyond:
                before, slice_ = slice_, max(slice_ + 1, slice_of(self, graph.first[begin]))
                next_start = self.starts[slice_ + 1] if slice_ + 1 < slices else UNREACHED
                end = first_at_least(graph.first, begin, beyond, next_start)
                if before != NONE and before + 1 == slice_:
                    bounds = old_list(self, node, slice_)
                else:
                    bounds = new_list(self, node, slice_)
                if self.pieces != NULL:
                    self.pieces[bounds[shift]] = piece_of(
                        graph, arc, begin, min(end + 1, beyond), self.starts[slice_]
                    )
                bounds[shift] += 1
                begin = end - (graph.last[end - 1] >= next_start)
                most -= 1
                if most < 0:
                    return False
                listen_at(most)
    return True


cdef inline Piece piece_of(
    const Arcs* graph, Py_ssize_t arc, Py_ssize_t begin, Py_ssize_t end, int64_t start
) noexcept nogil:
    cdef int64_t least = graph.delay[begin & graph.delay_mask]
    cdef int64_t soonest = max(graph.first[begin], start) + least
    cdef Py_ssize_t index
    for index in range(begin + 1, end):
        least = min(least, graph.delay[index & graph.delay_mask])
    return Piece(graph.last[end - 1], soonest, least, graph.arcs[arc].head, begin, end)
