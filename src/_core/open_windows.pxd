# The windows that are open at each node, as a sweep over a timeline goes along.
#
# A node's list is brought up to date only when something arrives there. Each window of a slice is
# then copied at most once, and dropped as soon as it is found closed.

from libc.stdint cimport int32_t, int64_t
from libc.stdlib cimport free

from basics cimport NONE, prefetch
from memory cimport allocate
from timeline cimport Listed, Timeline, delay_at, listed_at, slice_before

cdef struct Open:
    int64_t last
    int64_t delay
    int32_t head
    int32_t position

cdef struct Opens:
    Open* begin
    Open* end

cdef struct NodeList:
    int32_t slice
    int32_t copied  # How many of the slice's list.
    int32_t kept

cdef struct OpenWindows:
    NodeList* lists
    Open* room  # Laid out as the lists of one slice are.


cdef inline int make_open_windows(OpenWindows* lists, const Timeline* timeline) except -1 nogil:
    lists.lists = <NodeList*> allocate(timeline.nodes, sizeof(NodeList))
    lists.room = <Open*> allocate(timeline.widest_slice, sizeof(Open))
    return 0


cdef inline void free_open_windows(OpenWindows* lists) noexcept nogil:
    free(lists.lists)
    free(lists.room)


cdef inline void clear_open_windows(OpenWindows* lists, const Timeline* timeline) noexcept nogil:
    cdef Py_ssize_t node
    for node in range(timeline.nodes):
        lists.lists[node].slice = NONE


cdef inline void prefetch_open(
    const OpenWindows* lists, const Timeline* timeline, int32_t node, Py_ssize_t position
) noexcept nogil:
    prefetch(lists.lists + node)
    prefetch(listed_at(timeline, position >> timeline.slice_bits, node).begin)


cdef inline Opens open_at(
    OpenWindows* lists, const Timeline* timeline, int32_t node, int64_t time, Py_ssize_t opened
) noexcept nogil:
    # Among the first `opened` windows. Neither that nor `time` may fall from call to call.
    cdef Py_ssize_t position, slice_ = slice_before(timeline, opened)
    cdef Listed listed = listed_at(timeline, slice_, node)
    cdef NodeList* own = lists.lists + node
    cdef Open* begin = lists.room + (listed.begin - listed_at(timeline, slice_, 0).begin)
    cdef Open* end = begin
    cdef Open* window = begin
    cdef const int32_t* coming
    if own.slice != slice_:
        own[0] = NodeList(slice_, 0, 0)
    cdef const Open* old_end = begin + own.kept
    while window < old_end:
        end[0] = window[0]
        end += window.last >= time
        window += 1
    coming = listed.begin + own.copied
    while coming < listed.end and coming[0] < opened:
        position = coming[0]
        end[0] = Open(
            timeline.last[position], delay_at(timeline, position), timeline.head[position], position
        )
        end += end.last >= time
        coming += 1
    own.copied, own.kept = coming - listed.begin, end - begin
    return Opens(begin, end)
