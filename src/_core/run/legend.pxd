from libc.stdint cimport int32_t, int64_t

from journeys._core.base.types cimport NONE, Label


cdef class Legend:
    cdef const int64_t[::1] waits
    cdef readonly int64_t lead
    cdef readonly int32_t stops

    cdef void take_out_waits(self, Label* labels, Py_ssize_t count, bint backward) noexcept nogil
    cdef int join_rides(self, Label* labels, Py_ssize_t count, int32_t* best) except -1 nogil


cdef inline bint is_walk(Legend legend, const Label* label) noexcept nogil:
    return legend is not None and 0 < legend.stops <= label.node


cdef inline int64_t pause(Legend legend, const Label* labels, int32_t label) noexcept nogil:
    # The least wait between the leg of a label and that of its parent.
    cdef const Label* parent = labels + labels[label].parent
    if legend is None or parent.parent == NONE:
        return 0
    if is_walk(legend, parent) or is_walk(legend, labels + label):
        return 0
    return legend.waits[parent.node]
