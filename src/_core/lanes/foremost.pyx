"""Foremost journeys and reachability from up to 512 sources in one pass, a bit for each.

Arrivals are not written as they are found, which would scatter them over the whole result. A step
that brings new bits is logged, the log is sorted by node, and each node's row is then made once.
"""

from libc.stdint cimport INT32_MAX, int32_t, int64_t, uint8_t, uint64_t
from libc.stdlib cimport free
from libc.string cimport memcpy, memset

from journeys._core.base.memory cimport allocate, reserve
from journeys._core.base.types cimport ENDLESS, prefetch
from journeys._core.index.steps cimport in_ticks
from journeys._core.lanes.flow cimport cell_of, cell_or_blank, live_cell
from journeys._core.lanes.lanes cimport Lanes
from journeys._core.lanes.parcels cimport (
    accept_bits, accept_hops, first_hops, offer_bits, offer_hops,
)
from journeys._core.lanes.vectors cimport (
    AHEAD,
    LINE,
    MANY,
    NO_HOPS,
    Event,
    fill_row,
    paint,
    spread_bits,
    spread_limited,
    spread_reach,
)

cdef enum:
    MOST_LANES = 512


cdef class ReachLanes(Lanes):
    """Which nodes each source reaches. Its answer is `pack`, and `read` gives nothing."""

    cdef uint64_t[8] all_lanes

    def __cinit__(self, *_):
        self.width = min(self.width, MOST_LANES)

    def pack(self, Py_ssize_t nodes, uint8_t[:, ::1] out):
        """Fill a row of `out` for each source with a bit for each of the first nodes, low first."""
        cdef uint64_t[64] square
        cdef uint64_t some
        cdef Py_ssize_t group, first, word, place
        if out.shape[0] != self.count or out.shape[1] != (nodes + 7) // 8 or nodes > self.nodes:
            raise ValueError("out must have a row for each source and a bit for each node")
        with nogil:
            for place in range(self.count):
                memset(&out[place, 0], 0, out.shape[1])
            for group in range((nodes + 63) // 64):
                first = 64 * group
                for word in range((self.count + 63) // 64):
                    some = 0
                    for place in range(64):
                        square[place] = 0
                        if first + place < nodes and self.batch.live[first + place]:
                            square[place] = (<uint64_t*> cell_of(self, first + place))[word]
                        some |= square[place]
                    if not some:
                        continue
                    transpose(square)
                    for place in range(min(64, self.count - 64 * word)):
                        store(
                            &out[64 * word + place, 8 * group],
                            square[place],
                            out.shape[1] - 8 * group,
                        )
                self.spend(self.count)

    cdef size_t begin(self) except 0 nogil:
        memset(self.all_lanes, 0, LINE)
        return Lanes.begin(self)

    cdef int seed(self, int32_t source, int32_t home, Py_ssize_t lane) except -1 nogil:
        set_bit(<uint64_t*> live_cell(self, source), lane)
        set_bit(<uint64_t*> live_cell(self, home), lane)
        set_bit(self.all_lanes, lane)
        return 0

    cdef int spread(self) except -1 nogil:
        return spread_reach(self.level, self.batch)

    cdef bint offer(
        self, const char* carried, int32_t head, int64_t arrival, char* parcel
    ) noexcept nogil:
        cdef uint64_t* known = <uint64_t*> cell_or_blank(self, head)
        return offer_bits(self.level, <const uint64_t*> carried, known, <uint64_t*> parcel)

    cdef int accept(self, char* parcel, int32_t node, int64_t time) except -1 nogil:
        cdef uint64_t* cell = <uint64_t*> live_cell(self, node)
        cdef int gain = accept_bits(self.level, <uint64_t*> parcel, cell, self.all_lanes)
        self.full[node] = gain == 2
        return gain


cdef class ForemostLanes(ReachLanes):
    """The earliest arrival at each node."""

    cdef Event* events
    cdef Py_ssize_t event_count, event_room
    cdef int32_t* order  # The events by node.
    cdef Py_ssize_t order_room
    cdef int32_t* first_event  # By node: a position in `order`.

    def __cinit__(self, *_):
        self.first_event = <int32_t*> allocate(self.nodes + 2, sizeof(int32_t))

    def __dealloc__(self):
        free(self.events)
        free(self.order)
        free(self.first_event)

    def arrivals(self):
        """The bytes of what `read` can give after this sweep, with that for no journey last."""
        cdef Py_ssize_t event
        found = bytearray((self.event_count + 1) * sizeof(int64_t))
        cdef int64_t* times = <int64_t*> <char*> found
        with nogil:
            for event in range(self.event_count):
                times[event] = self.events[event].time
            times[self.event_count] = self.unreached
        return found

    def recode(self, const int64_t[::1] codes):
        """Make `read` give these in place of `arrivals`, which are far fewer than its values."""
        cdef Py_ssize_t event
        if codes.shape[0] != self.event_count + 1:
            raise ValueError("codes must have a value for each of the arrivals")
        with nogil:
            for event in range(self.event_count):
                self.events[event].time = codes[event]
            self.unreached = codes[self.event_count]

    cdef size_t begin(self) except 0 nogil:
        self.event_count = 0
        return ReachLanes.begin(self)

    cdef Event* room_for(self, Py_ssize_t more) except NULL nogil:
        more += self.event_count + 1
        if more > INT32_MAX:
            with gil:
                raise MemoryError("a sweep found more than 2**31 arrivals")
        reserve(&self.events, &self.event_room, more, sizeof(Event))
        return self.events + self.event_count

    cdef int log_arrival(self, const void* lanes, int32_t node, int64_t time) except -1 nogil:
        cdef Event* event = self.room_for(1)
        memcpy(event.lanes, lanes, LINE)
        event.node, event.time = node, time
        self.event_count += 1
        return 0

    cdef int log_seed(self, int32_t node, Py_ssize_t lane) except -1 nogil:
        cdef uint64_t[8] lanes
        memset(lanes, 0, LINE)
        set_bit(lanes, lane)
        return self.log_arrival(lanes, node, self.start + self.lead * (self.start > -ENDLESS))

    cdef int seed(self, int32_t source, int32_t home, Py_ssize_t lane) except -1 nogil:
        ReachLanes.seed(self, source, home, lane)
        return self.log_seed(home, lane)

    cdef int accept(self, char* parcel, int32_t node, int64_t time) except -1 nogil:
        if not ReachLanes.accept(self, parcel, node, time):
            return False
        if self.legend is None or not 0 < self.legend.stops <= node:
            self.log_arrival(parcel, node, time)
        return True

    cdef int spread(self) except -1 nogil:
        cdef Event* events = self.room_for(self.batch.end - self.batch.begin)
        self.log(spread_bits(self.level, self.batch, events))
        return False

    cdef void log(self, Py_ssize_t count) noexcept nogil:
        cdef Py_ssize_t event
        for event in range(self.event_count, self.event_count + count):
            self.events[event].time = in_ticks(&self.program, self.events[event].time)
        self.event_count += count

    cdef int finish(self) except -1 nogil:
        cdef int32_t* first = self.first_event
        cdef Py_ssize_t node, event
        reserve(&self.order, &self.order_room, self.event_count + AHEAD, sizeof(int32_t))
        memset(self.order + self.event_count, 0, AHEAD * sizeof(int32_t))
        memset(first, 0, (self.nodes + 2) * sizeof(int32_t))
        for event in range(self.event_count):
            first[self.events[event].node + 2] += 1
        for node in range(self.nodes):
            first[node + 2] += first[node + 1]
        for event in range(self.event_count):
            node = self.events[event].node + 1
            self.order[first[node]] = event
            first[node] += 1
        return 0

    cdef void read_node(self, int32_t node, int64_t* row) noexcept nogil:
        cdef int64_t[MOST_LANES] room
        cdef Py_ssize_t place, words = (self.count + 63) // 64
        cdef int64_t* times = row if self.count == 64 * words else &room[0]
        cdef const Event* coming
        fill_row(self.level, times, 64 * words, self.unreached)
        for place in range(self.first_event[node], self.first_event[node + 1]):
            coming = self.events + self.order[place + AHEAD]
            prefetch(coming)
            prefetch(&coming.time)
            paint(self.level, self.events + self.order[place], words, times)
        if times != row:
            memcpy(row, times, self.count * sizeof(int64_t))


cdef class LimitedLanes(ForemostLanes):
    """The earliest arrival within `max_hops`, which must be below 254. A lane is a byte of hops."""

    cdef uint8_t limit

    def __cinit__(self, _index, _level, _width, uint8_t max_hops):
        self.limit = min(max_hops, MANY - 1)
        self.counts_hops = True

    cdef size_t begin(self) except 0 nogil:
        self.load = ForemostLanes.begin(self) * ((self.count + LINE - 1) // LINE)
        return self.load

    cdef void clear(self, char* cell) noexcept nogil:
        memset(cell, NO_HOPS, self.batch.stride)

    cdef int seed(self, int32_t source, int32_t home, Py_ssize_t lane) except -1 nogil:
        live_cell(self, source)[lane] = live_cell(self, home)[lane] = 0
        return self.log_seed(home, lane)

    cdef int spread(self) except -1 nogil:
        cdef Event* events = self.room_for(self.batch.end - self.batch.begin)
        cdef size_t changed = False
        self.log(spread_limited(self.level, self.batch, self.limit, events, &changed))
        return changed

    cdef bint offer(
        self, const char* carried, int32_t head, int64_t arrival, char* parcel
    ) noexcept nogil:
        cdef uint8_t* known = <uint8_t*> cell_or_blank(self, head)
        return offer_hops(
            self.level, <const uint8_t*> carried, known, <uint8_t*> parcel, self.load, self.limit
        )

    cdef int accept(self, char* parcel, int32_t node, int64_t time) except -1 nogil:
        cdef uint8_t* cell = <uint8_t*> live_cell(self, node)
        cdef uint64_t[8] fresh
        if first_hops(self.level, <uint8_t*> parcel, cell, self.load, fresh):
            self.log_arrival(fresh, node, time)
        return accept_hops(self.level, <uint8_t*> parcel, cell, self.load)


cdef inline void set_bit(uint64_t* words, Py_ssize_t lane) noexcept nogil:
    words[lane >> 6] |= (<uint64_t> 1) << (lane & 63)


cdef inline void store(uint8_t* out, uint64_t bits, Py_ssize_t room) noexcept nogil:
    # Low byte first on any machine. With a fixed count, compilers make it one store.
    cdef int byte
    if room >= 8:
        for byte in range(8):
            out[byte] = bits >> 8 * byte
    else:
        for byte in range(room):
            out[byte] = bits >> 8 * byte


cdef inline void transpose(uint64_t* square) noexcept nogil:
    # Swaps the off-diagonal quarters of 64 by 64 bits, then those of each quarter, and so on.
    swap_quarters(square, 32, 0x00000000FFFFFFFFULL)
    swap_quarters(square, 16, 0x0000FFFF0000FFFFULL)
    swap_quarters(square, 8, 0x00FF00FF00FF00FFULL)
    swap_quarters(square, 4, 0x0F0F0F0F0F0F0F0FULL)
    swap_quarters(square, 2, 0x3333333333333333ULL)
    swap_quarters(square, 1, 0x5555555555555555ULL)


cdef inline void swap_quarters(uint64_t* square, int half, uint64_t mask) noexcept nogil:
    cdef uint64_t swapped
    cdef uint64_t* rows
    cdef int block, row
    for block in range(32 // half):
        rows = square + 2 * half * block
        for row in range(half):
            swapped = ((rows[row] >> half) ^ rows[row + half]) & mask
            rows[row] ^= swapped << half
            rows[row + half] ^= swapped
