# A timing wheel: entries that are due soon, in buckets of time that wrap round.
#
# Adding one costs no search, and nor does taking one that has its bucket to itself. The rest of a
# bucket goes to a heap when its turn comes, so no spread of times is much worse than a heap alone.

from libc.stdint cimport int32_t, int64_t, uint64_t
from libc.string cimport memset

from journeys._core.base.heap cimport Entry, Heap, push
from journeys._core.base.memory cimport reserve
from journeys._core.base.types cimport NONE, UNREACHED


cdef extern from "base/compiler.h" nogil:
    int lowest_bit(uint64_t word)

cdef enum:
    BUCKETS = 4096  # A word of bits then says which words of bits have any set.

cdef struct Link:
    int64_t time
    int32_t item
    int32_t next

cdef struct Wheel:
    int64_t due  # The earliest time in it, or UNREACHED.
    int shift  # A time shifted by this is its bucket.
    uint64_t used_words
    uint64_t[64] used
    int32_t[4096] earliest  # By used bucket: the link that heads its list.
    Link* links
    Py_ssize_t link_count
    Py_ssize_t link_room
    int32_t spare


cdef inline void clear_wheel(Wheel* wheel, int64_t reach) noexcept nogil:
    # It will take what is due up to `reach` ahead.
    wheel.due, wheel.shift, wheel.spare = UNREACHED, 0, NONE
    wheel.used_words = wheel.link_count = 0
    memset(wheel.used, 0, sizeof(wheel.used))
    while reach >> wheel.shift >= BUCKETS - 1:
        wheel.shift += 1


cdef inline bint is_in_reach(const Wheel* wheel, int64_t now, int64_t time) noexcept nogil:
    return (time >> wheel.shift) - (now >> wheel.shift) < BUCKETS


cdef inline int add_to_wheel(Wheel* wheel, int64_t time, int32_t item) except -1 nogil:
    cdef size_t bucket = (time >> wheel.shift) & (BUCKETS - 1)
    cdef uint64_t bit = <uint64_t> 1 << (bucket & 63)
    cdef int32_t link = wheel.spare
    cdef int32_t* before = wheel.earliest + bucket
    if link == NONE:
        reserve(&wheel.links, &wheel.link_room, wheel.link_count + 1, sizeof(Link))
        link = wheel.link_count
        wheel.link_count += 1
    else:
        wheel.spare = wheel.links[link].next
    if not wheel.used[bucket >> 6] & bit:
        before[0] = NONE
    elif wheel.links[before[0]].time <= time:
        before = &wheel.links[before[0]].next
    wheel.links[link].time, wheel.links[link].item = time, item
    wheel.links[link].next, before[0] = before[0], link
    wheel.used[bucket >> 6] |= bit
    wheel.used_words |= <uint64_t> 1 << (bucket >> 6)
    wheel.due = min(wheel.due, time)
    return 0


cdef inline int take_from_wheel(Wheel* wheel, Entry* taken, Heap* rest) except -1 nogil:
    cdef size_t bucket = (wheel.due >> wheel.shift) & (BUCKETS - 1), word = bucket >> 6
    cdef int32_t first = wheel.earliest[bucket]
    cdef Link* link = wheel.links + first
    cdef uint64_t later, later_words
    taken.time, taken.node = link.time, link.item
    while link.next != NONE:
        link = wheel.links + link.next
        push(rest, link.time, link.item)
    link.next, wheel.spare = wheel.spare, first
    wheel.used[word] ^= <uint64_t> 1 << (bucket & 63)
    wheel.used_words ^= <uint64_t> (wheel.used[word] == 0) << word
    if not wheel.used_words:
        wheel.due = UNREACHED
        return 0
    later = wheel.used[word] >> (bucket & 63) << (bucket & 63)
    later_words = wheel.used_words >> word >> 1 << word << 1
    if not later:
        word = lowest_bit(later_words if later_words else wheel.used_words)
        later = wheel.used[word]
    wheel.due = wheel.links[wheel.earliest[64 * word + lowest_bit(later)]].time
    return 0
