from libc.stdint cimport int32_t, int64_t

from journeys._core.index.indexes cimport Index
from journeys._core.varying.delays cimport Curve, Point

cdef struct Arc:
    const Point* points  # Of its delay with the best wait, in the direction of the search.
    double opening
    float density
    int32_t count
    int32_t head
    int32_t link


cdef class DelayIndex(Index):
    cdef const int64_t[::1] first_arc
    cdef Arc* arcs
    cdef const int64_t[::1] first_point
    cdef const double[:, ::1] points  # By link: the delays without waiting, in forward time.
    cdef const double[:, ::1] searched
    cdef const double[::1] rises_at
    cdef double period, scale, least_delay
    cdef bint mirrored  # Arcs lead from head to tail, and times are negated.

    cdef inline Curve arc_curve(self, const Arc* arc) noexcept nogil:
        return Curve(arc.points, arc.count, arc.opening, arc.density, self.period, self.scale)

    cdef Curve link_curve(self, Py_ssize_t link) noexcept nogil
