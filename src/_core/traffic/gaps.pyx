"""The windows of a graph as gaps in which nothing is booked yet."""

from libc.math cimport INFINITY
from libc.stdint cimport int32_t, int64_t
from libc.stdlib cimport free

from journeys._core.base.memory cimport allocate
from journeys._core.base.signals cimport listen_at
from journeys._core.base.types cimport ENDLESS, NONE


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
        const int64_t[::1] waits,
    ):
        cdef Py_ssize_t link, place
        cdef int32_t tail = 0
        cdef Link* arc
        self.nodes, self.first_link, self.contact = first_link.shape[0] - 1, first_link, contact
        self.waits = waits
        self.link_count, self.gap_count = head.shape[0], first.shape[0]
        self.links = <Link*> allocate(self.link_count, sizeof(Link))
        self.gaps = <Gap*> allocate(self.gap_count, sizeof(Gap))
        with nogil:
            self.quickest = Link(ENDLESS if self.link_count else 0, INFINITY, NONE, NONE, NONE)
            for link in range(self.link_count):
                while first_link[tail + 1] <= link:
                    tail += 1
                arc = self.links + link
                arc[0] = Link(ENDLESS, INFINITY, tail, head[link], NONE)
                for place in range(first_window[link], first_window[link + 1]):
                    self.gaps[place] = Gap(
                        first[place], last[place], delay[place], 0, rate[place], 0, 0, 0, place, 0
                    )
                    arc.least_delay = min(arc.least_delay, delay[place])
                    arc.pace = min(arc.pace, 1 / rate[place] if rate[place] else INFINITY)
                    listen_at(place)
                arc.root = balanced(self.gaps, first_window[link], first_window[link + 1])
                self.quickest.least_delay = min(self.quickest.least_delay, arc.least_delay)
                self.quickest.pace = min(self.quickest.pace, arc.pace)
            self.slice_time(first_window)

    def __dealloc__(self):
        free(self.links)
        free(self.gaps)
        free(self.openings)

    cdef int slice_time(self, const int64_t[::1] first_window) except -1 nogil:
        """Fill `openings`, with up to three entries for each window."""
        cdef Py_ssize_t link, place, piece
        cdef int64_t begins, latest = -ENDLESS
        self.origin, self.shift = ENDLESS, 0
        for place in range(self.gap_count):
            if self.gaps[place].last < ENDLESS:
                self.origin = min(self.origin, self.gaps[place].last)
                latest = max(latest, self.gaps[place].last)
        latest = max(latest, self.origin)
        while (latest - self.origin) >> self.shift > 2 * self.gap_count // (self.link_count + 1):
            self.shift += 1
        self.slices = ((latest - self.origin) >> self.shift) + 1
        self.openings = <int64_t*> allocate(self.slices * self.link_count, sizeof(int64_t))
        for link in range(self.link_count):
            place = first_window[link]
            for piece in range(self.slices):
                begins = self.origin + (<int64_t>piece << self.shift)
                while place < first_window[link + 1] and self.gaps[place].last < begins:
                    place += 1
                self.openings[piece * self.link_count + link] = (
                    self.gaps[place].first if place < first_window[link + 1] else ENDLESS
                )
            listen_at(link)
        return 0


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
