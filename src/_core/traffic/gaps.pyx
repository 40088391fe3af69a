"""The windows of a graph as gaps in which nothing is booked yet."""

from libc.stdint cimport int32_t, int64_t
from libc.stdlib cimport free

from journeys._core.base.memory cimport allocate
from journeys._core.base.signals cimport listen_at
from journeys._core.base.types cimport NONE


cdef class GapIndex:
    """Windows sorted by arc and then by `first`, with `first_window` saying where each arc's begin.

    It never changes, so threads may share it.
    """

    def __cinit__(
        self,
        const int64_t[::1] first_link,
        const int32_t[::1] head,
        const int64_t[::1] first_window,
        const int64_t[:] first,
        const int64_t[:] last,
        const int64_t[:] delay,
        const double[:] rate,
        const int32_t[::1] contact,
    ):
        cdef Py_ssize_t link, place
        cdef int64_t least
        self.nodes, self.first_link, self.contact = first_link.shape[0] - 1, first_link, contact
        self.link_count, self.gap_count = head.shape[0], first.shape[0]
        self.links = <Link*> allocate(self.link_count, sizeof(Link))
        self.gaps = <Gap*> allocate(self.gap_count, sizeof(Gap))
        with nogil:
            for link in range(self.link_count):
                least = delay[first_window[link]]
                for place in range(first_window[link], first_window[link + 1]):
                    self.gaps[place] = Gap(
                        first[place], last[place], delay[place], 0, rate[place], 0, 0, 0, place, 0
                    )
                    least = min(least, delay[place])
                    listen_at(place)
                self.links[link] = Link(
                    least, head[link], balanced(self.gaps, first_window[link], first_window[link + 1])
                )

    def __dealloc__(self):
        free(self.links)
        free(self.gaps)


cdef int32_t balanced(Gap* gaps, Py_ssize_t begin, Py_ssize_t end) noexcept nogil:
    """The root of a new tree. Its priorities are above those that later gaps draw."""
    if begin == end:
        return NONE
    cdef int32_t middle = (begin + end) // 2
    gaps[middle].left = balanced(gaps, begin, middle)
    gaps[middle].right = balanced(gaps, middle + 1, end)
    gaps[middle].priority = (<unsigned int>1 << 31) + (end - begin)
    summarise(gaps, middle)
    return middle
