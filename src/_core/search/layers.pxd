from libc.stdint cimport int32_t, int64_t

from journeys._core.base.types cimport NONE, UNREACHED
from journeys._core.run.kernel cimport Kernel

cdef enum:
    VISITS_AT_ONCE = 32

cdef struct Visit:
    int64_t time
    int64_t until  # An earlier layer has gone through the windows that open from then on.
    int32_t node
    int32_t label


cdef class Layers(Kernel):
    cdef bint arrival_first
    cdef int64_t* arrival
    cdef int32_t* place  # By node: where it is in the layer being built, or NONE.
    cdef Visit* previous
    cdef Visit* layer
    cdef Py_ssize_t layer_size
    cdef Py_ssize_t unreached
    cdef public Py_ssize_t outlets  # So many last nodes have no arc into them.

    cdef void leave_out_outlets(self) noexcept nogil
    cdef int scan(
        self, const Visit* visits, Py_ssize_t count, int64_t latest, bint tracing
    ) except -1 nogil


cdef inline void improve(Layers search, int32_t node, int64_t time, int32_t label) noexcept nogil:
    cdef Visit* visit
    if search.place[node] == NONE:
        search.place[node] = search.layer_size
        search.layer[search.layer_size].until = search.arrival[node]
        search.layer_size += 1
        search.unreached -= search.arrival[node] == UNREACHED
    visit = search.layer + search.place[node]
    visit.time, visit.node, visit.label = time, node, label
    search.arrival[node] = time
