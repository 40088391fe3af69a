"""Layers of hops over arcs that are listed by slices of time.

The fewest hops may mean a long wait, so a node must try every arc that opens before the query ends.
It reads the arcs of its own slice, and from later slices only those that are new there.
"""

from libc.stdint cimport int32_t, int64_t
from libc.stdlib cimport free

from journeys._core.base.memory cimport reserve
from journeys._core.base.types cimport Window, first_at_least, prefetch
from journeys._core.index.arc_slices cimport ArcSlices, Piece, new_list, old_list, slice_of
from journeys._core.index.indexes cimport ArcIndex
from journeys._core.index.windows cimport Arcs, prefetch_window, window_at
from journeys._core.search.layers cimport VISITS_AT_ONCE, Layers, Visit, improve

cdef struct Trial:
    const Visit* ready
    const Piece* piece


cdef inline int64_t least_arrival(const Piece* piece, int64_t time) noexcept nogil:
    # It is the arrival if the piece has only one window.
    return max(time + piece.least_delay, piece.soonest)


cdef class SlicedLayers(Layers):
    """A node tries the arcs that open until an earlier layer reached it."""

    cdef Arcs graph
    cdef ArcSlices slices
    cdef Trial* trials
    cdef Py_ssize_t trial_room

    def __cinit__(self, ArcIndex index not None, _, ArcSlices slices not None):
        self.graph, self.slices = index.graph, slices

    def __dealloc__(self):
        free(self.trials)

    cdef int scan(
        self, const Visit* visits, Py_ssize_t count, int64_t latest, bint tracing
    ) except -1 nogil:
        # Nearly every read misses the cache, so each stage fetches for the next, for all visits.
        cdef (const int32_t*)[VISITS_AT_ONCE] old, new, last
        cdef const Piece* pieces = self.slices.pieces
        cdef const Piece* piece
        cdef const Visit* ready
        cdef Py_ssize_t visit, place, own, trials = 0
        for visit in range(count):
            ready = visits + visit
            own = slice_of(self.slices, ready.time)
            old[visit] = old_list(self.slices, ready.node, own)
            new[visit] = new_list(self.slices, ready.node, own)
            last[visit] = new[visit] - own + slice_of(self.slices, min(ready.until, latest))
            prefetch(old[visit])
            prefetch(new[visit])
        for visit in range(count):
            for place in range(0, 4, 2):
                prefetch(pieces + old[visit][0] + place)
                prefetch(pieces + new[visit][0] + place)
        for visit in range(count):
            trials = self.choose(visits + visit, old[visit][0], old[visit][1], trials)
            trials = self.choose(visits + visit, new[visit][0], new[visit][1], trials)
        for place in range(trials):
            piece = self.trials[place].piece
            prefetch_window(&self.graph, piece.begin if piece.end - piece.begin > 1 else 0)
        for visit in range(count):
            self.wait(visits[visit].label, new[visit][1], last[visit][1], latest, tracing)
        for place in range(trials):
            self.attempt(self.trials[place], latest, tracing)
        return 0

    cdef inline Py_ssize_t choose(
        self, const Visit* ready, Py_ssize_t begin, Py_ssize_t end, Py_ssize_t count
    ) except -1 nogil:
        # Adds the pieces of the visit's own slice that may be of use to the first `count` trials.
        cdef const Piece* piece
        cdef Py_ssize_t place
        reserve(&self.trials, &self.trial_room, count + end - begin, sizeof(Trial))
        for place in range(begin, end):
            piece = self.slices.pieces + place
            self.trials[count].ready, self.trials[count].piece = ready, piece
            count += (piece.last_departure >= ready.time) & (
                least_arrival(piece, ready.time) < self.arrival[piece.head]
            )
        self.spend(end - begin + 4)
        return count

    cdef inline int attempt(self, Trial trial, int64_t latest, bint tracing) except -1 nogil:
        cdef const Piece* piece = trial.piece
        cdef int64_t ready = trial.ready.time, time = least_arrival(piece, ready)
        cdef Py_ssize_t index = piece.begin
        cdef Window window
        if piece.end - index > 1 and time < self.arrival[piece.head]:
            index = first_at_least(self.graph.last, index, piece.end - 1, ready)
            window = window_at(&self.graph, index, 0)
            time = max(ready, window.first) + window.delay
        if time < self.arrival[piece.head] and time <= latest:
            self.cross(trial.ready.label, piece.head, index, time, tracing)
        return 0

    cdef inline int wait(
        self, int32_t label, Py_ssize_t begin, Py_ssize_t end, int64_t latest, bint tracing
    ) except -1 nogil:
        # Tries the pieces of later slices.
        cdef const Piece* piece
        cdef Py_ssize_t place
        for place in range(begin, end):
            piece = self.slices.pieces + place
            if piece.soonest < min(self.arrival[piece.head], latest + 1):
                self.cross(label, piece.head, piece.begin, piece.soonest, tracing)
        self.work += max(end - begin, 0)
        return 0

    cdef inline int cross(
        self, int32_t label, int32_t head, Py_ssize_t index, int64_t time, bint tracing
    ) except -1 nogil:
        cdef Window window
        if tracing:
            window = window_at(&self.graph, index, 0)
            label = self.add_label(label, head, window.first, window.last, window.delay)
        improve(self, head, time, label)
        return 0
