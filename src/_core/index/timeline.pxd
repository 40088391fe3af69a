# Windows in the order in which they open, cut into slices of equally many.
#
# A sweep reads them from left to right. When something arrives at a node, it needs the windows that
# are open there, so each slice lists, for each node, those that are open at some time during it.

from libc.stdint cimport int32_t, int64_t

from journeys._core.base.types cimport first_at_least

cdef struct Timeline:
    const int32_t* tail
    const int32_t* head
    const int64_t* first
    const int64_t* last
    const int64_t* delay
    Py_ssize_t delay_mask  # 0 where all windows share one delay, and otherwise all ones.
    Py_ssize_t count
    int64_t least_delay
    int64_t greatest_delay
    int32_t nodes
    int slice_bits  # A position shifted by this is its slice.
    Py_ssize_t slices
    Py_ssize_t widest_slice
    const int64_t* slice_start  # When its first window opens.
    const int32_t* first_listed  # By slice and then by node: a place in `listed`.
    const int32_t* listed  # Positions of windows, rising within each list.
    const int64_t* last_opening  # By node: when the last window from it opens.
    const int32_t* last_entry  # By node: the position of the last window into it.
    const int32_t* by_last_entry  # The nodes, latest first.

cdef struct Listed:
    const int32_t* begin
    const int32_t* end


cdef inline int64_t delay_at(const Timeline* timeline, Py_ssize_t position) noexcept nogil:
    return timeline.delay[position & timeline.delay_mask]


cdef inline Py_ssize_t opened_by(const Timeline* timeline, int64_t time) noexcept nogil:
    # How many windows open at or before `time`.
    return first_at_least(timeline.first, 0, timeline.count, time + 1)


cdef inline Py_ssize_t slice_before(const Timeline* timeline, Py_ssize_t position) noexcept nogil:
    # The slice that lists what is open once the windows before `position` have opened.
    return max(position - 1, 0) >> timeline.slice_bits


cdef inline Py_ssize_t slice_at(const Timeline* timeline, int64_t time) noexcept nogil:
    # The slice that lists what opened before `time` and is open still.
    return first_at_least(timeline.slice_start, 1, timeline.slices, time) - 1


cdef inline Listed listed_at(
    const Timeline* timeline, Py_ssize_t slice_, int32_t node
) noexcept nogil:
    cdef const int32_t* bounds = timeline.first_listed + slice_ * timeline.nodes + node
    return Listed(timeline.listed + bounds[0], timeline.listed + bounds[1])


cdef inline Py_ssize_t next_from(
    const Timeline* timeline, int32_t node, Py_ssize_t position
) noexcept nogil:
    # The first window from a node at or after `position`, or the count of all if there is none.
    cdef Py_ssize_t slice_
    cdef Listed own
    cdef const int32_t* middle
    for slice_ in range(position >> timeline.slice_bits, timeline.slices):
        own = listed_at(timeline, slice_, node)
        if own.begin < own.end and (own.end - 1)[0] >= position:
            while own.begin < own.end:
                middle = own.begin + (own.end - own.begin) // 2
                if middle[0] < position:
                    own.begin = middle + 1
                else:
                    own.end = middle
            return own.begin[0]
    return timeline.count
