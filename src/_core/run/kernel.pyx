"""What every one-source search shares: a workspace, labels, and an ear for Ctrl-C."""

from cpython.exc cimport PyErr_CheckSignals
from libc.stdint cimport INT32_MAX, int32_t, int64_t
from libc.stdlib cimport free
from libc.string cimport memcpy

from journeys._core.base.memory cimport allocate, reserve
from journeys._core.base.types cimport ENDLESS, NONE, UNREACHED, Label, Query

cdef enum:
    WORK_BETWEEN_POLLS = 1 << 21  # Some tens of milliseconds.


class Cancelled(Exception):
    """Another thread set the kernel's `cancelled`."""


cdef class Kernel:
    """A search over one index. It may be reused, by one thread at a time."""

    def __cinit__(self, Index index not None, *_, **_options):
        self.index = index
        self.nodes = index.nodes
        self.value = <int64_t*> allocate(self.nodes, sizeof(int64_t))
        self.seeds, self.seed_count = <Seed*> allocate(1, sizeof(Seed)), 1

    def __dealloc__(self):
        free(self.seeds)
        free(self.value)
        free(self.best)
        free(self.leave)
        free(self.labels)

    def explained(self, Legend legend, str unit):
        """The kernel, which now answers for the graph and not for its inner nodes.

        Its values are of a `unit`: "time", "span" or "count".
        """
        self.legend, self.lead = legend, 0 if legend is None else legend.lead
        self.gives_times, self.gives_spans = unit == "time", unit == "span"
        return self

    def from_any(
        self, const int32_t[::1] nodes, const int32_t[::1] homes, const int64_t[::1] starts
    ):
        """The kernel, whose searches now begin at all these nodes. It must be `explained` first.

        The first is the query's source. Only some kernels heed the rest, and fewer their starts.
        """
        cdef Seed* seeds = <Seed*> allocate(nodes.shape[0], sizeof(Seed))
        free(self.seeds)
        self.seeds, self.seed_count, self.has_group = seeds, nodes.shape[0], True
        for seed in range(self.seed_count):
            seeds[seed] = Seed(starts[seed], nodes[seed], homes[seed])
            seeds[seed].start -= self.lead if starts[seed] > -ENDLESS else 0
        return self

    def values(
        self,
        int32_t source,
        int32_t home,
        int64_t start,
        int64_t end,
        int32_t max_hops,
        int64_t[::1] out,
    ):
        """Fill `out` with the optimised field of the first nodes."""
        cdef Query query = Query(start, end, source, home, NONE, max_hops, False)
        with nogil:
            self.run(query)
            memcpy(&out[0], self.value, min(out.shape[0], self.nodes) * sizeof(int64_t))

    def trace(
        self,
        int32_t source,
        int32_t home,
        int64_t start,
        int64_t end,
        int32_t max_hops,
        int32_t target,
    ):
        """The bytes of `best`, `leave` and the labels. With a target, only its own are final."""
        cdef Query query = Query(start, end, source, home, target, max_hops, True)
        with nogil:
            self.run(query)
        return (
            (<char*> self.best)[:self.nodes * sizeof(int32_t)],
            (<char*> self.leave)[:self.nodes * sizeof(int64_t)],
            (<char*> self.labels)[:self.label_count * sizeof(Label)],
        )

    cdef int search(self, const Query* query) except -1 nogil:
        # Sets `value`, which starts as UNREACHED, and when tracing `best`. Each kernel has its own.
        with gil:
            raise TypeError("Kernel is only a base class")

    cdef int run(self, Query query) except -1 nogil:
        cdef Py_ssize_t node, nodes = self.nodes
        cdef int64_t* value = self.value
        cdef int64_t start = query.start
        if start > -ENDLESS:
            query.start -= self.lead
        if not self.has_group:
            self.seeds[0] = Seed(query.start, query.source, query.home)
        for node in range(nodes):
            value[node] = UNREACHED
        if query.target == query.home:
            query.target = query.source
        if query.tracing:
            if self.best == NULL:
                self.best = <int32_t*> allocate(nodes, sizeof(int32_t))
            if self.leave == NULL:
                self.leave = <int64_t*> allocate(nodes, sizeof(int64_t))
            for node in range(nodes):
                self.best[node] = NONE
                self.leave[node] = query.start
            self.label_count = 0
            for seed in range(self.seed_count):
                node = self.seeds[seed].node
                self.best[node] = self.add_label(NONE, node, 0, 0, 0)
        self.search(&query)
        if self.legend is not None:
            self.restate(&query)
        self.come_back(&query, start)
        if query.tracing and self.has_group:
            self.hold_back(&query)
        if query.tracing and self.index.backward:
            for node in range(nodes):
                self.leave[node] = -value[node]
        return self.spend(nodes // 16 + 16)

    cdef void come_back(self, const Query* query, int64_t start) noexcept nogil:
        # Gives each seed's home the empty journey, unless another seed gets there sooner.
        cdef int32_t place
        cdef int64_t own, leave
        cdef Seed seed
        for place in range(self.seed_count):
            seed = self.seeds[place]
            own = self.value[seed.node]
            leave = seed.start + self.lead if seed.start > query.start else start
            if self.has_group or self.legend is not None:
                own = leave if self.gives_times else 0
            if leave == start or not self.gives_times or own <= self.value[seed.home]:
                self.value[seed.home] = own
                if query.tracing:
                    self.best[seed.home], self.leave[seed.home] = place, leave

    cdef void hold_back(self, const Query* query) noexcept nogil:
        # Keeps each first leg from opening before its seed's own start.
        cdef Label* label
        cdef Py_ssize_t place
        for place in range(self.seed_count, self.label_count):
            label = self.labels + place
            if label.parent < self.seed_count and self.seeds[label.parent].start > query.start:
                label.first = max(label.first, self.seeds[label.parent].start + self.lead)

    cdef int restate(self, const Query* query) except -1 nogil:
        cdef Py_ssize_t node
        for node in range(self.nodes if self.gives_spans and self.lead else 0):
            if self.value[node] != UNREACHED:
                self.value[node] -= self.lead
        if not query.tracing:
            return 0
        if not self.legend.stops:
            self.legend.take_out_waits(self.labels, self.label_count, self.index.backward)
            for node in range(self.nodes):
                self.leave[node] += self.lead if self.leave[node] > -ENDLESS else 0
        elif self.nodes > 2 * self.legend.stops:  # Else it has made whole rides by itself.
            self.legend.join_rides(self.labels, self.label_count, self.best)
        return 0

    cdef int32_t add_label(
        self, int32_t parent, int32_t node, int64_t first, int64_t last, int64_t delay
    ) except -1 nogil:
        if self.label_count == INT32_MAX:
            with gil:
                raise MemoryError("the journeys have more than 2**31 legs")
        reserve(&self.labels, &self.label_room, self.label_count + 1, sizeof(Label))
        if self.index.backward:
            first = -last - delay
        self.labels[self.label_count] = Label(first, delay, node, parent)
        self.label_count += 1
        return self.label_count - 1

    cdef int spend(self, Py_ssize_t work) except -1 nogil:
        self.work += work
        if self.work >= WORK_BETWEEN_POLLS:
            self.work = 0
            with gil:
                PyErr_CheckSignals()
                if self.cancelled:
                    raise Cancelled()
        return 0
