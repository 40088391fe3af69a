"""The arcs of a time-dependent graph by tail, each with what it takes to find its delay."""

from libc.stdint cimport int32_t, int64_t
from libc.stdlib cimport free

from journeys._core.base.memory cimport allocate
from journeys._core.varying.delays cimport Curve, Point, curve_of


cdef class DelayIndex(Index):
    """`points` are the links' own delays, and `searched` those that a search adds up."""

    def __init__(
        self,
        const int64_t[::1] first_arc,
        const int32_t[::1] head,
        const int32_t[::1] link,
        const int64_t[::1] first_point,
        const double[:, ::1] points,
        const int64_t[::1] first_searched,
        const double[:, ::1] searched,
        const double[::1] rises_at,
        double period,
        double scale,
        double least_delay,
        bint mirrored,
    ):
        cdef Py_ssize_t arc, row
        cdef Curve curve
        self.nodes = first_arc.shape[0] - 1
        self.first_arc, self.first_point, self.rises_at = first_arc, first_point, rises_at
        self.points, self.searched = points, searched
        self.period, self.scale, self.least_delay = period, scale, least_delay
        self.mirrored = mirrored
        self.arcs = <Arc*> allocate(head.shape[0], sizeof(Arc))
        with nogil:
            for arc in range(head.shape[0]):
                row = first_searched[link[arc]]
                curve = curve_of(
                    <Point*> &searched[row, 0], first_searched[link[arc] + 1] - row, period, scale
                )
                self.arcs[arc] = Arc(
                    curve.points, curve.opening, curve.density, curve.count, head[arc], link[arc]
                )

    def __dealloc__(self):
        free(self.arcs)

    cdef Curve link_curve(self, Py_ssize_t link) noexcept nogil:
        cdef Py_ssize_t row = self.first_point[link]
        return curve_of(
            <Point*> &self.points[row, 0], self.first_point[link + 1] - row, self.period, self.scale
        )
