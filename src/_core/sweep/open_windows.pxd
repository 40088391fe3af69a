# The windows that are open at each node, as a sweep over a timeline goes along.
#
# A node's list is brought up to date only when something arrives there. Each window of a slice is
# then copied at most once, and dropped as soon as it is found closed.

from libc.stdint cimport int32_t, int64_t
from libc.stdlib cimport free

from journeys._core.base.memory cimport allocate
from journeys._core.base.types cimport NONE, UNREACHED, prefetch
from journeys._core.index.timeline cimport Listed, Timeline, delay_at, listed_at, slice_before

cdef struct Open:
    int64_t last
    int64_t delay
    int32_t head
    int32_t position

cdef struct Opens:
    Open* begin
    Open* end

cdef struct NodeList:
    int64_t valid_until  # No window that it keeps closes before this,
    int32_t next_position  # and none that it lacks comes before this.
    int32_t slice
    int32_t copied  # How many of the slice's list.
    int32_t begin  # Places in `room`.
    int32_t end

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
        lists.lists[node].slice = lists.lists[node].next_position = NONE
        lists.lists[node].valid_until = UNREACHED


cdef inline void prefetch_open(
    const OpenWindows* lists, const Timeline* timeline, int32_t node, Py_ssize_t position
) noexcept nogil:
    prefetch(lists.lists + node)
    prefetch(listed_at(timeline, position >> timeline.slice_bits, node).begin)


cdef inline Opens open_at(
    OpenWindows* lists, const Timeline* timeline, int32_t node, int64_t time, Py_ssize_t opened
) noexcept nogil:
    # Among the first `opened` windows. Neither that nor `time` may fall from call to call.
    cdef NodeList* own = lists.lists + node
    if (time > own.valid_until) | (opened > own.next_position):
        update(lists, timeline, node, time, opened)
    return Opens(lists.room + own.begin, lists.room + own.end)


cdef inline void update(
    OpenWindows* lists, const Timeline* timeline, int32_t node, int64_t time, Py_ssize_t opened
) noexcept nogil:
    cdef Py_ssize_t position, slice_ = slice_before(timeline, opened)
    cdef Listed listed = listed_at(timeline, slice_, node)
    cdef NodeList* own = lists.lists + node
    cdef int64_t last, valid_until = UNREACHED
    if own.slice != slice_:
        own.slice, own.copied = slice_, 0
        own.begin = own.end = listed.begin - listed_at(timeline, slice_, 0).begin
    cdef Open* end = lists.room + own.begin
    cdef const int32_t* coming = listed.begin + own.copied
    for position in range(own.begin, own.end):
        last = lists.room[position].last
        end[0] = lists.room[position]
        end += last >= time
        valid_until = min(valid_until, last if last >= time else UNREACHED)
    while coming < listed.end and coming[0] < opened:
        position = coming[0]
        last = end.last = timeline.last[position]
        end.delay, end.head = delay_at(timeline, position), timeline.head[position]
        end.position = position
        end += last >= time
        valid_until = min(valid_until, last if last >= time else UNREACHED)
        coming += 1
    own.copied, own.end, own.valid_until = coming - listed.begin, end - lists.room, valid_until
    if coming < listed.end:
        own.next_position = coming[0]
    else:
        own.next_position = min((slice_ + 1) << timeline.slice_bits, timeline.count)
