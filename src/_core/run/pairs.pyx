"""The journeys of many pairs, with as few searches as will do.

Rows come sorted by source and then by start. A search serves more than its own row: within
narrower bounds there are only fewer journeys, so a best journey that still fits them is still the
best, ties included, and where there was none there is none. A later start is not narrower if
journeys must leave at once.
"""

from libc.stdint cimport int32_t, int64_t
from libc.stdlib cimport free

from journeys._core.base.memory cimport reserve
from journeys._core.base.types cimport ENDLESS, NONE, ROOT, UNREACHED, Label, Query
from journeys._core.run.kernel cimport Kernel
from journeys._core.run.legend cimport pause
from journeys._core.run.records cimport Stop

cdef enum:
    # While searches to all nodes serve only one row each, most stop at that row's target instead.
    SEARCHES_BETWEEN_TRIALS = 16


cdef class PairSearch:
    """Traces journeys with a kernel, and keeps their stops if `paths`.

    `longest_wait` and `at_once` are the kernel's limits on waiting. If `targeted`, every search
    stops at the target of its own row.
    """

    cdef Kernel kernel
    cdef bint paths, at_once
    cdef int64_t longest_wait
    cdef public bint targeted
    cdef Query query
    cdef Stop* stops
    cdef Py_ssize_t stop_count, stop_room
    cdef int64_t* pauses  # The least wait at each stop of one journey.
    cdef Py_ssize_t pause_room
    cdef readonly Py_ssize_t searches

    def __cinit__(
        self,
        Kernel kernel not None,
        int32_t max_hops,
        int64_t longest_wait,
        bint at_once,
        bint paths,
    ):
        self.kernel = kernel
        self.longest_wait, self.at_once, self.paths = longest_wait, at_once, paths
        self.query = Query(0, 0, NONE, NONE, NONE, max_hops, True)

    def __dealloc__(self):
        free(self.stops)
        free(self.pauses)

    @property
    def home(self):
        """The root of the last search."""
        return self.query.home

    def run(
        self,
        const int32_t[::1] sources,
        const int32_t[::1] homes,
        const int32_t[::1] targets,
        const int64_t[::1] starts,
        const int64_t[::1] ends,
        int64_t[::1] departure,
        int64_t[::1] arrival,
        int32_t[::1] hops,
    ):
        """Fill the last three arrays, and return the bytes of the stops, in forward time."""
        cdef Py_ssize_t row, served = 0, untried = 0, count = sources.shape[0]
        cdef bint alone
        cdef Stop* stops
        self.stop_count = 0
        self.query.source = NONE
        with nogil:
            for row in range(count):
                if targets[row] == homes[row]:
                    hops[row] = self.stay(homes[row], starts[row])
                elif self.reuse(sources[row], targets[row], starts[row], ends[row], &hops[row]):
                    served += self.query.target == NONE
                else:
                    alone = self.targeted or row + 1 == count or sources[row + 1] != sources[row]
                    if not alone and starts[row + 1] != starts[row]:
                        alone = self.at_once or (served == 0 and untried % SEARCHES_BETWEEN_TRIALS)
                        served, untried = 0, untried + 1
                    self.query.source, self.query.home = sources[row], homes[row]
                    self.query.start, self.query.end = starts[row], ends[row]
                    self.query.target = targets[row] if alone else NONE
                    self.kernel.run(self.query)
                    self.searches += 1
                    hops[row] = self.follow(targets[row])
                if hops[row] == NONE:
                    departure[row], arrival[row] = -UNREACHED, UNREACHED
                    continue
                stops = self.stops + self.stop_count
                departure[row], arrival[row] = stops[0].departure, stops[hops[row]].arrival
                self.stop_count += hops[row] + 1 if self.paths else 0
                self.kernel.spend(hops[row])
        return (<char*> self.stops)[:self.stop_count * sizeof(Stop)] if self.stop_count else b""

    cdef int reuse(
        self, int32_t source, int32_t target, int64_t start, int64_t end, int32_t* hops
    ) except -1 nogil:
        # Whether the last search answers this row too.
        cdef Stop* stops
        if source != self.query.source or start < self.query.start or end > self.query.end:
            return False
        if self.at_once and start != self.query.start:
            return False
        if self.query.target != NONE and self.query.target != target:
            return False
        hops[0] = self.follow(target)
        if hops[0] == NONE:
            return True
        stops = self.stops + self.stop_count
        if self.kernel.index.backward:
            start, end = -end, -start
        return start <= stops[0].departure and stops[hops[0]].arrival <= end

    cdef int32_t stay(self, int32_t node, int64_t start) except -1 nogil:
        cdef int64_t time = -start if self.kernel.index.backward else start
        reserve(&self.stops, &self.stop_room, self.stop_count + 1, sizeof(Stop))
        self.stops[self.stop_count] = Stop(time, time, node)
        return 0

    cdef int32_t follow(self, int32_t target) except -2 nogil:
        # Writes the stops of a journey after those that are kept, and returns its hops.
        cdef const Label* labels = self.kernel.labels
        cdef bint backward = self.kernel.index.backward
        cdef int32_t leg, place, hops = 0, label = self.kernel.best[target]
        cdef int64_t excess, time = self.kernel.leave[target]
        cdef Stop* stops
        if label == NONE:
            return NONE
        while label != ROOT:
            label = labels[label].parent
            hops += 1
        reserve(&self.stops, &self.stop_room, self.stop_count + hops + 1, sizeof(Stop))
        reserve(&self.pauses, &self.pause_room, hops + 1, sizeof(int64_t))
        self.pauses[0] = 0
        stops, label = self.stops + self.stop_count, self.kernel.best[target]
        stops[0].node = target if backward else labels[ROOT].node
        for leg in range(hops):
            place = leg + 1 if backward else hops - leg
            # For now, when the window opens (as in replay.pyx) and the delay.
            stops[place].departure = labels[label].first & ~(<int64_t> 1)
            stops[place].arrival = labels[label].delay
            stops[place].node = labels[labels[label].parent if backward else label].node
            self.pauses[place - 1 + backward] = pause(self.kernel.legend, labels, label)
            label = labels[label].parent
        for place in range(1, hops + 1):
            stops[place].departure = max(time + self.pauses[place - 1], stops[place].departure)
            time = stops[place].departure + stops[place].arrival
            stops[place].arrival = time
        # A wait that is too long moves to an earlier node, and in the end to the source.
        for place in range(hops - 1 if self.longest_wait < ENDLESS else 0, 0, -1):
            excess = stops[place + 1].departure - stops[place].arrival - self.pauses[place]
            excess = max(excess - self.longest_wait, 0)
            stops[place].departure += excess
            stops[place].arrival += excess
        stops[0].departure = stops[0].arrival = stops[1].departure
        return hops
