"""What every one-source search shares: a workspace, labels, and an ear for Ctrl-C."""

from cpython.exc cimport PyErr_CheckSignals
from libc.stdint cimport INT32_MAX, int32_t, int64_t
from libc.stdlib cimport free
from libc.string cimport memcpy

from journeys._core.base.memory cimport allocate, reserve
from journeys._core.base.types cimport ENDLESS, NONE, ROOT, UNREACHED, Label, Query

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

    def __dealloc__(self):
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
            self.best[query.source] = self.add_label(NONE, query.source, 0, 0, 0)
        self.search(&query)
        if self.legend is not None:
            self.restate(&query, start)
        value[query.home] = value[query.source]
        if query.tracing:
            self.best[query.home] = ROOT
            self.leave[query.home] = start
            if self.index.backward:
                for node in range(nodes):
                    self.leave[node] = -value[node]
        return self.spend(nodes // 16 + 16)

    cdef int restate(self, const Query* query, int64_t start) except -1 nogil:
        cdef Py_ssize_t node
        for node in range(self.nodes if self.gives_spans and self.lead else 0):
            if self.value[node] != UNREACHED:
                self.value[node] -= self.lead
        self.value[query.source] = start if self.gives_times else 0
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
