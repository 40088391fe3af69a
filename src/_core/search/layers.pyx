"""Journeys by layers of hops (Bui-Xuan, Ferreira and Jarry, Algorithms 2 and 3).

Layer k holds the earliest arrivals within k hops. Only the nodes that improved in one layer are
scanned for the next. A prefix of a shortest journey need not be shortest, so every improvement
gets a label of its own.
"""

from libc.stdint cimport int32_t, int64_t
from libc.stdlib cimport free

from journeys._core.base.memory cimport allocate
from journeys._core.base.types cimport NONE, UNREACHED, Query
from journeys._core.run.kernel cimport start_of


cdef class Layers(Kernel):
    """The fewest hops, and the earliest arrival with those.

    With `arrival_first`, the earliest arrival, and the fewest hops for that.
    """

    def __cinit__(self, _index, bint arrival_first, *_):
        self.arrival_first = arrival_first
        self.arrival = <int64_t*> allocate(self.nodes, sizeof(int64_t))
        self.place = <int32_t*> allocate(self.nodes, sizeof(int32_t))
        self.previous = <Visit*> allocate(self.nodes, sizeof(Visit))
        self.layer = <Visit*> allocate(self.nodes, sizeof(Visit))

    def __dealloc__(self):
        free(self.arrival)
        free(self.place)
        free(self.previous)
        free(self.layer)

    cdef int search(self, const Query* query) except -1 nogil:
        cdef Py_ssize_t position, count, some
        cdef int64_t end = query.end
        cdef int32_t hops = 0
        cdef Visit visit
        for position in range(self.nodes):
            self.arrival[position] = UNREACHED
            self.place[position] = NONE
        for seed in range(self.seed_count):
            position = self.seeds[seed].node
            self.arrival[position] = start_of(self, query, seed)
            self.layer[seed] = Visit(self.arrival[position], UNREACHED, position, seed)
        self.layer_size, self.unreached = self.seed_count, self.nodes - self.seed_count
        self.leave_out_outlets()
        while self.layer_size:
            self.previous, self.layer = self.layer, self.previous
            count, self.layer_size = self.layer_size, 0
            for position in range(count):
                visit = self.previous[position]
                self.place[visit.node] = NONE
                if self.arrival_first or self.value[visit.node] == UNREACHED:
                    self.value[visit.node] = visit.time if self.arrival_first else hops
                    if query.tracing:
                        self.best[visit.node] = visit.label
            if query.target != NONE and self.value[query.target] != UNREACHED:
                if not self.arrival_first:
                    break
                end = self.value[query.target] - 1
            if hops == query.max_hops or (self.unreached == 0 and not self.arrival_first):
                break
            hops += 1
            position = 0
            # Once all are reached, the rest of a layer could change only arrivals.
            while position < count and (self.unreached or self.arrival_first or query.tracing):
                some = min(count - position, position + 1, VISITS_AT_ONCE)
                self.scan(self.previous + position, some, end, query.tracing)
                position += some
        return 0

    cdef void leave_out_outlets(self) noexcept nogil:
        # A search that waited for them too could never end early.
        cdef Py_ssize_t node
        for node in range(self.nodes - self.outlets, self.nodes):
            self.unreached -= self.arrival[node] == UNREACHED

    cdef int scan(
        self, const Visit* visits, Py_ssize_t count, int64_t latest, bint tracing
    ) except -1 nogil:
        # Calls `improve` for each node that one more leg reaches sooner, and by `latest`.
        with gil:
            raise TypeError("Layers is only a base class")
