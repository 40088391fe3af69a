"""Messages booked in turn: a foremost search over the gaps, then a cut in each that it used.

The trees of gaps are treaps (Seidel and Aragon), so a cut takes logarithmic time too.
"""

cimport cython
from libc.stdint cimport int32_t, int64_t, uint32_t, uint64_t
from libc.stdlib cimport free
from libc.string cimport memcpy

from journeys._core.base.heap cimport Entry, Heap, pop, push
from journeys._core.base.memory cimport allocate, reserve
from journeys._core.base.signals cimport STEPS_UNHEARD, listen, listen_at
from journeys._core.base.types cimport ENDLESS, NONE, UNREACHED
from journeys._core.run.records cimport Booking
from journeys._core.traffic.gaps cimport (
    Gap,
    GapIndex,
    Link,
    Offer,
    improve,
    least_crossing,
    openings_at,
    ready_after,
    summarise,
)

# The last leg of the best way so far to a node.
cdef struct Way:
    int64_t departure
    int32_t sender
    int32_t link
    int32_t gap
    int32_t hops

cdef struct Search:
    const Link* links
    const Gap* gaps
    int32_t source
    int32_t target
    int64_t end
    int64_t last_leg  # No way on from another node to the target takes less.
    Offer offer


@cython.final
cdef class Bookings:
    """The gaps that are left. After an exception they are in no defined state."""

    cdef GapIndex index
    cdef int64_t scale
    cdef Link* links
    cdef Gap* gaps
    cdef Py_ssize_t gap_count, gap_room, work
    cdef int32_t spare  # The first unused gap; each names the next in `left`.
    cdef uint64_t seed
    cdef int64_t* arrival
    cdef Way* ways
    cdef Heap heap
    cdef readonly bint outlasted_clock  # A message failed, perhaps only for want of later times.

    def __cinit__(self, GapIndex index not None, int64_t scale):
        self.index, self.scale, self.spare, self.seed = index, scale, NONE, 1
        self.gap_count = self.gap_room = index.gap_count
        self.links = <Link*> allocate(index.link_count, sizeof(Link))
        self.gaps = <Gap*> allocate(index.gap_count, sizeof(Gap))
        self.arrival = <int64_t*> allocate(index.nodes, sizeof(int64_t))
        self.ways = <Way*> allocate(index.nodes, sizeof(Way))
        memcpy(self.links, index.links, index.link_count * sizeof(Link))
        memcpy(self.gaps, index.gaps, index.gap_count * sizeof(Gap))

    def __dealloc__(self):
        free(self.links)
        free(self.gaps)
        free(self.arrival)
        free(self.ways)
        free(self.heap.entries)

    def send(
        self,
        const int32_t[:] sources,
        const int32_t[:] targets,
        const double[:] sizes,
        const int64_t[:] starts,
        const int64_t[:] ends,
        int32_t[::1] hops,
    ):
        """Book each message that can be delivered. Returns the bytes of their legs, in order.

        `hops` gets how many each has, or -1.
        """
        cdef Booking* legs = NULL
        cdef Py_ssize_t message, leg, count = 0, room = 0
        cdef int32_t node
        cdef Way way
        try:
            with nogil:
                for message in range(sources.shape[0]):
                    node = targets[message]
                    hops[message] = self.search(
                        sources[message], node, sizes[message], starts[message], ends[message], 0
                    )
                    reserve(&legs, &room, count + max(hops[message], 0), sizeof(Booking))
                    for leg in range(count + hops[message] - 1, count - 1, -1):
                        way = self.ways[node]
                        legs[leg] = Booking(
                            way.departure,
                            self.arrival[node],
                            self.gaps[way.gap].first,
                            sizes[message],
                            self.gaps[way.gap].window,
                            way.link,
                        )
                        node = way.sender
                    for leg in range(count, count + hops[message]):
                        self.book(legs + leg)
                    count += max(hops[message], 0)
            return (<char*> legs)[:count * sizeof(Booking)] if count else b""
        finally:
            free(legs)

    def replay(self, const Booking[::1] legs):
        """Book again what `send` booked on equal gaps."""
        cdef Py_ssize_t leg
        with nogil:
            for leg in range(legs.shape[0]):
                self.book(&legs[leg])
                listen_at(leg)

    def would_fit(self, int32_t source, int32_t target, double size, int64_t start, int64_t end):
        """Whether a message could be delivered if nothing were booked."""
        cdef int32_t hops
        with nogil:
            hops = self.search(source, target, size, start, end, True)
        return hops >= 0

    cdef int32_t search(
        self, int32_t source, int32_t target, double size, int64_t start, int64_t end, bint unbooked
    ) except -2 nogil:
        """The hops of the earliest way to the target, or -1. A tie at a node goes to fewer hops."""
        # What takes no time to send is in no other message's way.
        unbooked = unbooked or size == 0
        cdef int64_t* arrival = self.arrival
        cdef int32_t node, hops
        cdef Entry entry
        cdef Search search
        search.links = self.index.links if unbooked else self.links
        search.gaps = self.index.gaps if unbooked else self.gaps
        search.source, search.target, search.end = source, target, end
        cdef Offer* offer = &search.offer
        offer.size, offer.scale, offer.hidden, offer.outlasts_clock = size, self.scale, NULL, False
        offer.room = 2 * size * self.scale * (1 - 1e-12)
        search.last_leg = least_crossing(&self.index.quickest, offer)
        for node in range(self.index.nodes):
            arrival[node] = UNREACHED
        arrival[source], self.ways[source].hops, self.heap.count = start, 0, 0
        self.work += self.index.nodes // 16 + 1
        push(&self.heap, start, source)
        while self.heap.count and self.heap.entries[0].time <= arrival[target]:
            entry = pop(&self.heap)
            if entry.node < 0:
                self.cross(&search, ~entry.node, entry.time)
            elif entry.time == arrival[entry.node] and entry.node != target:
                self.leave(&search, entry.node)
            if self.work > STEPS_UNHEARD:
                self.work = 0
                listen()
        if arrival[target] == UNREACHED:
            self.outlasted_clock |= offer.outlasts_clock and end >= ENDLESS
            return -1
        # A node's way may have become shorter since those that build on it were found.
        node, hops = target, 0
        while node != source:
            node, hops = self.ways[node].sender, hops + 1
        return hops

    cdef inline int64_t ready_at(self, const Search* search, int32_t node) noexcept nogil:
        cdef int64_t arrival = self.arrival[node]
        return arrival if node == search.source else ready_after(self.index, node, arrival)

    cdef inline int leave(self, Search* search, int32_t node) except -1 nogil:
        """Try the links of a node. Those that open later wait in the heap, as negative entries."""
        cdef int64_t ready = self.ready_at(search, node)
        if ready == ENDLESS:
            return 0
        cdef const int64_t* opens = openings_at(self.index, ready)
        cdef Py_ssize_t link, first = self.index.first_link[node]
        cdef Py_ssize_t past = self.index.first_link[node + 1]
        self.work += past - first
        # The link to the target goes first, since its arrival rules out many of the others.
        cdef Py_ssize_t direct = link_to(search.links, first, past, search.target)
        if direct != NONE:
            self.try_link(search, direct, ready, opens[direct])
        for link in range(first, past):
            if link != direct:
                self.try_link(search, link, ready, opens[link])
        return 0

    cdef inline int try_link(
        self, Search* search, int32_t link, int64_t ready, int64_t opens
    ) except -1 nogil:
        if opens == ENDLESS:
            return 0
        cdef int64_t crossing = least_crossing(search.links + link, &search.offer)
        cdef int64_t soonest = max(ready, opens) + crossing
        if opens <= ready:
            self.cross(search, link, soonest)
        elif soonest < self.limit(search, search.links + link):
            push(&self.heap, soonest, ~link)
        return 0

    cdef inline int64_t limit(self, const Search* search, const Link* link) noexcept nogil:
        """One past the latest arrival over a link that would be of use."""
        cdef int64_t limit = min(self.arrival[search.target], search.end) + 1
        cdef bint is_shorter
        if link.head != search.target and limit <= ENDLESS:
            limit -= search.last_leg
        if self.arrival[link.head] == UNREACHED:
            return limit
        is_shorter = self.ways[link.tail].hops + 1 < self.ways[link.head].hops
        return min(limit, self.arrival[link.head] + is_shorter)

    cdef inline int cross(self, Search* search, int32_t place, int64_t soonest) except -1 nogil:
        cdef const Link* link = search.links + place
        cdef Offer* offer = &search.offer
        offer.arrival, offer.gap = self.limit(search, link), NONE
        if soonest >= offer.arrival:
            offer.outlasts_clock |= soonest > ENDLESS
            return 0
        offer.ready = self.ready_at(search, link.tail)
        improve(search.gaps, link.root, least_crossing(link, offer), offer)
        if offer.gap != NONE:
            self.arrival[link.head] = offer.arrival
            self.ways[link.head] = Way(
                offer.departure, link.tail, place, offer.gap, self.ways[link.tail].hops + 1
            )
            push(&self.heap, offer.arrival, link.head)
        return 0

    cdef int book(self, const Booking* leg) except -1 nogil:
        cdef int64_t ends = leg.arrival - self.index.gaps[leg.window].delay
        if ends == leg.departure:
            return 0
        cdef int32_t* root = &self.links[leg.link].root
        cdef Gap old
        root[0] = self.removed(root[0], leg.gap_first, leg.window, &old)
        if old.first < leg.departure:
            self.add(root, old, old.first, leg.departure)
        if ends < old.last:
            self.add(root, old, ends, old.last)
        return 0

    cdef int add(self, int32_t* root, Gap gap, int64_t first, int64_t last) except -1 nogil:
        cdef int32_t place = self.spare
        if place != NONE:
            self.spare = self.gaps[place].left
        elif self.gap_count == (<Py_ssize_t>1 << 31) - 1:
            with gil:
                raise MemoryError("the bookings leave more than 2**31 gaps")
        else:
            reserve(&self.gaps, &self.gap_room, self.gap_count + 1, sizeof(Gap))
            place, self.gap_count = self.gap_count, self.gap_count + 1
        self.seed = self.seed * 6364136223846793005ULL + 1442695040888963407ULL
        gap.first, gap.last, gap.left, gap.right = first, last, NONE, NONE
        gap.priority = <uint32_t>(self.seed >> 33)
        self.gaps[place] = gap
        root[0] = inserted(self.gaps, root[0], place)
        return 0

    cdef int32_t removed(
        self, int32_t root, int64_t first, int32_t window, Gap* old
    ) noexcept nogil:
        """The root of the tree without one gap, which must be in it."""
        cdef Gap* gap = self.gaps + root
        if gap.first == first and gap.window == window:
            old[0] = gap[0]
            gap.left, self.spare = self.spare, root
            return merged(self.gaps, old.left, old.right)
        if precedes(first, window, gap):
            gap.left = self.removed(gap.left, first, window, old)
        else:
            gap.right = self.removed(gap.right, first, window, old)
        summarise(self.gaps, root)
        return root


cdef inline Py_ssize_t link_to(
    const Link* links, Py_ssize_t first, Py_ssize_t past, int32_t head
) noexcept nogil:
    cdef Py_ssize_t middle
    while past - first > 1:
        middle = (first + past) // 2
        if links[middle].head <= head:
            first = middle
        else:
            past = middle
    return first if first < past and links[first].head == head else NONE


cdef inline bint precedes(int64_t first, int32_t window, const Gap* gap) noexcept nogil:
    return first < gap.first or (first == gap.first and window < gap.window)


cdef int32_t merged(Gap* gaps, int32_t early, int32_t late) noexcept nogil:
    if early == NONE or late == NONE:
        return late if early == NONE else early
    if gaps[early].priority >= gaps[late].priority:
        gaps[early].right = merged(gaps, gaps[early].right, late)
        summarise(gaps, early)
        return early
    gaps[late].left = merged(gaps, early, gaps[late].left)
    summarise(gaps, late)
    return late


cdef int32_t inserted(Gap* gaps, int32_t root, int32_t place) noexcept nogil:
    """The root of the tree with one more gap, which is turned upward as its priority asks."""
    if root == NONE:
        summarise(gaps, place)
        return place
    cdef bint goes_left = precedes(gaps[place].first, gaps[place].window, gaps + root)
    cdef int32_t* below = &gaps[root].left if goes_left else &gaps[root].right
    cdef int32_t child = inserted(gaps, below[0], place)
    cdef int32_t* inner = &gaps[child].right if goes_left else &gaps[child].left
    if gaps[child].priority <= gaps[root].priority:
        below[0] = child
        summarise(gaps, root)
        return root
    below[0], inner[0] = inner[0], root
    summarise(gaps, root)
    summarise(gaps, child)
    return child
