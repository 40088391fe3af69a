# Arcs in CSR form, and the search for an arc's next window.

from libc.stdint cimport int32_t, int64_t

from journeys._core.base.types cimport Window, first_at_least, prefetch

cdef struct Arc:
    int64_t last_departure  # Falls along a node's arcs, so a scan stops at the first dead one.
    int32_t head
    int32_t first_window  # The next arc's ends the range.

# An arc's windows are sorted and none is overtaken, so the next one is also the best. If there is
# a period, each closes in [0, period) or never.
cdef struct Arcs:
    const int32_t* first_arc
    const Arc* arcs
    const int64_t* first
    const int64_t* last
    const int64_t* delay
    Py_ssize_t delay_mask  # 0 where all windows share one delay, and otherwise all ones.
    int64_t least_delay
    int64_t period


cdef inline int64_t period_start(const Arcs* graph, int64_t time) noexcept nogil:
    cdef int64_t phase
    if graph.period == 0:
        return 0
    phase = time % graph.period
    return time - phase - (graph.period if phase < 0 else 0)


cdef inline Window window_at(const Arcs* graph, Py_ssize_t index, int64_t shift) noexcept nogil:
    cdef Window window
    window.first = graph.first[index] + shift
    window.last = graph.last[index] + shift
    window.delay = graph.delay[index & graph.delay_mask]
    return window


cdef inline void prefetch_window(const Arcs* graph, Py_ssize_t index) noexcept nogil:
    prefetch(graph.first + index)
    prefetch(graph.last + index)
    prefetch(graph.delay + (index & graph.delay_mask))


cdef inline void prefetch_windows(const Arcs* graph, int32_t node) noexcept nogil:
    cdef Py_ssize_t index = graph.arcs[graph.first_arc[node]].first_window
    prefetch(graph.first + index)
    prefetch(graph.delay + (index & graph.delay_mask))


cdef inline Window next_window(
    const Arcs* graph, const Arc* arc, int64_t time, int64_t shift
) noexcept nogil:
    # The arc must be alive at `time`, and `shift` be period_start(time).
    cdef Py_ssize_t end = arc[1].first_window
    # A live arc's last window needs no look unless there is a period.
    cdef Py_ssize_t index = first_at_least(
        graph.last, arc.first_window, end - (graph.period == 0), time - shift
    )
    if index == end:
        return window_at(graph, arc.first_window, shift + graph.period)
    return window_at(graph, index, shift)
