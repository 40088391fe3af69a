# The free time on each arc, as a tree of gaps in order of their beginnings.
#
# Each gap knows how late and how roomy the gaps below it are, so the first that suits a message is
# found in logarithmic time, however many are past, full or too short.

from libc.math cimport INFINITY
from libc.stdint cimport int32_t, int64_t, uint32_t

from journeys._core.base.types cimport ENDLESS, NONE
from journeys._core.traffic.sending cimport sending_time

cdef struct Gap:
    int64_t first
    int64_t last  # Odd before an open end, at which sending may still end.
    int64_t delay
    int64_t reach  # The latest `last` in this subtree.
    double rate
    double room  # Its greatest product of length and rate.
    int32_t left
    int32_t right
    int32_t window  # That it is a part of.
    uint32_t priority  # No child's is higher.

cdef struct Link:
    int64_t least_delay
    double pace  # One over its best rate.
    int32_t tail
    int32_t head
    int32_t root

# What is asked of an arc, and the best answer so far.
cdef struct Offer:
    int64_t ready
    double size
    int64_t scale
    double room  # A little less than a gap needs, so that rounding prunes nothing.
    const int32_t* contact  # By window.
    const uint32_t* hidden  # By contact: equal to `stamp` if it may not be used. NULL for none.
    uint32_t stamp
    int64_t arrival  # Only an earlier one counts.
    int64_t departure
    int32_t gap
    bint outlasts_clock  # An endless gap would take the message, but no time could say when.


cdef class GapIndex:
    cdef readonly int32_t nodes
    cdef const int64_t[::1] first_link
    cdef const int32_t[::1] contact
    cdef const int64_t[::1] waits  # By node.
    cdef Link* links
    cdef Gap* gaps
    cdef Py_ssize_t link_count, gap_count
    cdef Link quickest  # The least delay and pace of any.
    # By slice of time and then by link: nothing that is ready in the slice leaves before this.
    cdef int64_t* openings
    cdef int64_t origin, slices
    cdef int shift

    cdef int slice_time(self, const int64_t[::1] first_window) except -1 nogil


cdef inline const int64_t* openings_at(GapIndex index, int64_t ready) noexcept nogil:
    cdef int64_t place = (ready - index.origin) >> index.shift if ready > index.origin else 0
    return index.openings + min(place, index.slices - 1) * index.link_count


cdef inline int64_t ready_after(GapIndex index, int32_t node, int64_t arrival) noexcept nogil:
    """When what arrives at a node can go on, which is ENDLESS if it never can."""
    return arrival + index.waits[node] if index.waits[node] < ENDLESS else ENDLESS


cdef inline int64_t least_crossing(const Link* link, const Offer* offer) noexcept nogil:
    """A lower bound on the time from leaving to arriving, small enough to add to any time."""
    cdef double sending = offer.room * link.pace if offer.room else 0
    return link.least_delay + <int64_t>min(sending, <double>(ENDLESS // 8))


cdef inline void summarise(Gap* gaps, int32_t place) noexcept nogil:
    cdef Gap* gap = gaps + place
    cdef int32_t child, side
    gap.reach = gap.last
    if gap.rate == INFINITY or (gap.rate and (gap.first <= -ENDLESS or gap.last >= ENDLESS)):
        gap.room = INFINITY
    else:
        gap.room = <double>(gap.last + (gap.last & 1) - gap.first) * gap.rate if gap.rate else 0
    for side in range(2):
        child = gap.right if side else gap.left
        if child != NONE:
            gap.reach = max(gap.reach, gaps[child].reach)
            gap.room = max(gap.room, gaps[child].room)


cdef inline void improve(
    const Gap* gaps, int32_t place, int64_t crossing, Offer* offer
) noexcept nogil:
    """Lower `offer.arrival` to the earliest that a subtree allows. No leg is under `crossing`."""
    cdef const Gap* gap
    cdef int64_t leaves, sending
    while place != NONE:
        gap = gaps + place
        if gap.reach < offer.ready or gap.room < offer.room:
            return
        if gap.left != NONE and gaps[gap.left].reach >= offer.ready:
            improve(gaps, gap.left, crossing, offer)
        leaves = max(gap.first, offer.ready)
        if leaves + crossing >= offer.arrival:
            offer.outlasts_clock |= leaves + crossing > ENDLESS and gap.reach >= ENDLESS
            return
        if leaves <= gap.last and leaves + gap.delay < offer.arrival and not (
            offer.hidden and offer.hidden[offer.contact[gap.window]] == offer.stamp
        ):
            sending = sending_time(offer.size, gap.rate, offer.scale)
            if sending < ENDLESS and sending < offer.arrival - leaves - gap.delay and (
                not sending or gap.last >= ENDLESS or sending <= gap.last + (gap.last & 1) - leaves
            ):
                offer.arrival, offer.departure = leaves + sending + gap.delay, leaves
                offer.gap = place
            elif gap.last >= ENDLESS and gap.rate:
                offer.outlasts_clock |= sending >= ENDLESS - max(leaves + gap.delay, 0)
        place = gap.right
