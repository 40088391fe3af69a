"""What the searches over intervals with a bound on each wait share.

A journey may have to circle very many times to pass the time, so their states have a budget. The
search with free waiting says which nodes are worth waiting for.
"""

from libc.stdint cimport int32_t, int64_t

from journeys._core.base.types cimport ENDLESS, MANY_HOPS, NONE, UNREACHED, Query
from journeys._core.index.departures cimport DepartureIndex
from journeys._core.run.kernel cimport Kernel


class BudgetSpent(Exception):
    """Its arguments: a node still unsettled, and a time before which it cannot be reached."""


cdef class BudgetedSearch(Kernel):
    """With `at_once`, the first leg leaves at the start.

    `free_waiting` is a foremost search over the same nodes, of which the first `answers` count.
    Nothing changes after `horizon`.
    """

    def __cinit__(
        self,
        DepartureIndex index not None,
        Kernel free_waiting not None,
        int32_t answers,
        int64_t max_wait,
        bint at_once,
        int64_t horizon,
        int64_t budget,
        *_,
        **_options,
    ):
        self.first_window, self.windows = index.first_window, index.windows
        self.free_waiting, self.answers = free_waiting, answers
        self.max_wait, self.at_once, self.horizon = max_wait, at_once, horizon
        # Visiting every window once is no sign of circling.
        self.budget = min(budget + index.count, MANY_HOPS)

    def from_any(self, *group):
        """As in `Kernel`. Every seed begins at the query's start."""
        self.free_waiting.from_any(*group)
        for seed in range(self.free_waiting.seed_count):
            self.free_waiting.seeds[seed].start = -ENDLESS
        return Kernel.from_any(self, *group)

    cdef Py_ssize_t count_wanted(self, const Query* query) except -1 nogil:
        # Runs the search with free waiting, on which `is_wanted` rests. A seed needs no journey.
        cdef Py_ssize_t node, count = 0
        cdef Query relaxed = query[0]
        relaxed.tracing = False
        self.free_waiting.run(relaxed)
        for seed in range(self.seed_count):
            self.free_waiting.value[self.seeds[seed].node] = UNREACHED
            self.free_waiting.value[self.seeds[seed].home] = UNREACHED
        for node in range(self.answers):
            count += self.is_wanted(query, node)
        return count

    cdef bint is_wanted(self, const Query* query, int32_t node) noexcept nogil:
        cdef bint asked = node < self.answers if query.target == NONE else node == query.target
        return asked and self.free_waiting.value[node] != UNREACHED
