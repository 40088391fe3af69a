"""Each node's share of the optimal journeys from a source: Brandes's accumulation, over instants.

A journey's *key* is its hops or, for the fastest, its departure (the later the better) and then its
hops. Every prefix of an optimal journey has the best key that has reached its node by then, or a
swap would improve the whole. So a cell holds one key, and one count of the journeys that have it.

Only the first pass reads every step. It compares keys, and notes the steps that match or beat their
head's. A walk back drops the notes that lead to no optimal journey, and journeys are counted and
shared out over those that remain.
"""

cimport cython
from libc.stdint cimport INT64_MAX, int32_t, int64_t, uint8_t, uint32_t, uint64_t
from libc.stdlib cimport free

from journeys._core.base.heap cimport Entry, Heap, pop, push
from journeys._core.base.memory cimport allocate
from journeys._core.base.types cimport NONE, first_at_least
from journeys._core.index.indexes cimport StepIndex
from journeys._core.index.steps cimport (
    Step,
    Steps,
    departure_of,
    ends_of,
    first_arriving,
)
from journeys._core.run.kernel cimport Kernel
from journeys._core.run.sums cimport Sum, add_term

cdef enum:
    AT_SOURCE = 0  # The key of the source and its shadows.
    HOP = 2  # Leaves room for the key of an empty shadow, which must tie with no offer.
    FIRST_HOP = 2 * HOP  # So that `AT_SOURCE + HOP` seems to beat it, and gets a second look.
    HOP_BITS = 32
    STEPS_BETWEEN_CHECKS = 1 << 16
    NOTES_BETWEEN_CHECKS = 1 << 10

cdef int64_t EMPTY = INT64_MAX - HOP
# One over a count must keep all its digits.
cdef double MOST_JOURNEYS = 1e300
# Flags that could not be predicted are multiplied by, not branched on.
cdef double[2] FACTOR = [0, 1]

# A step that matched or beat its head's key.
cdef struct Note:
    int64_t key
    int32_t step
    uint8_t is_last  # Whether it ends an optimal journey.
    uint8_t adds  # Whether its journeys join those of its head, and do not replace them.

# The best journeys to a node.
cdef struct Best:
    int64_t cost
    uint32_t hops
    int32_t first_note

# How many journeys have reached a cell with one key.
cdef struct Count:
    int64_t key
    double journeys


cdef inline int64_t hop_into(size_t head, size_t nodes) noexcept nogil:
    # HOP, or 0 for a shadow. By the sign, or the compiler would branch.
    return (<int64_t> head - <int64_t> nodes) >> 63 & HOP


class TooManyJourneys(Exception):
    """From the source that is its argument, to one node."""


@cython.final
cdef class ShareSweep(Kernel):
    """The index is one of `DistinctSteps`: narrow times that are positions in `moments`.

    Journeys are best by hops, by arrival and then hops or, with both flags, by duration and hops.
    """

    cdef Steps program
    cdef const int64_t[::1] moments
    cdef bint by_arrival, by_departure
    cdef int64_t start, last_moment  # Positions in `moments`.
    cdef Heap heap
    cdef Note* notes
    cdef Py_ssize_t note_count
    cdef double* carried  # By note that is kept: the journeys that take its step.
    # By cell:
    cdef int64_t* keys
    cdef int64_t* wanted  # The key that a useful note reads there.
    cdef Best* bests
    cdef Count* counts
    cdef double* optimal  # How many optimal journeys end there, and later one over that.
    cdef double* weights  # What each journey that has got there will earn by going on.
    cdef double* shares

    def __cinit__(
        self, StepIndex index, const int64_t[::1] moments, bint by_arrival, bint by_departure
    ):
        self.program = index.program
        self.moments, self.by_arrival, self.by_departure = moments, by_arrival, by_departure
        self.last_moment = moments.shape[0] - 1
        self.notes = <Note*> allocate(self.program.count, sizeof(Note))
        self.carried = <double*> allocate(self.program.count, sizeof(double))
        self.keys = <int64_t*> allocate(self.program.cells, sizeof(int64_t))
        self.wanted = <int64_t*> allocate(self.program.cells + 1, sizeof(int64_t))
        self.bests = <Best*> allocate(self.program.cells, sizeof(Best))
        self.counts = <Count*> allocate(self.program.cells, sizeof(Count))
        self.optimal = <double*> allocate(self.program.cells, sizeof(double))
        self.weights = <double*> allocate(self.program.cells, sizeof(double))
        self.shares = <double*> allocate(self.program.cells, sizeof(double))

    def __dealloc__(self):
        free(self.heap.entries)
        free(self.notes)
        free(self.carried)
        free(self.keys)
        free(self.wanted)
        free(self.bests)
        free(self.counts)
        free(self.optimal)
        free(self.shares)
        free(self.weights)

    def add_shares(
        self,
        const int32_t[::1] sources,
        const int32_t[::1] homes,
        int64_t start,
        int64_t end,
        uint64_t[:, ::1] sums,
    ):
        """Add to the first nodes' sums (see run/sums.pxd) their share for each of the sources."""
        cdef const int64_t* moments = &self.moments[0]
        cdef Py_ssize_t position, node, kept, begin, stop, count = self.moments.shape[0]
        cdef int32_t source
        with nogil:
            self.start = first_at_least(moments, 0, count, start)
            begin = first_arriving(&self.program, self.start)
            stop = first_arriving(&self.program, first_at_least(moments, 0, count, end + 1))
            for position in range(sources.shape[0]):
                source = sources[position]
                if self.program.last_read[source] < begin:
                    continue
                self.clear(source)
                self.note_steps(max(begin, self.program.first_read[source]), stop)
                if self.by_arrival:
                    self.find_last_legs()
                kept = self.keep_useful()
                self.count_journeys(kept)
                self.invert_counts(homes[position])
                self.share_out(kept)
                for node in range(min(self.nodes, sums.shape[0])):
                    if self.shares[node] > 0:
                        add_term(<Sum*> &sums[node, 0], self.shares[node])

    cdef inline int spend_at(self, Py_ssize_t position) except -1 nogil:
        return 0 if position & (NOTES_BETWEEN_CHECKS - 1) else self.spend(NOTES_BETWEEN_CHECKS)

    cdef int clear(self, int32_t source) except -1 nogil:
        cdef Py_ssize_t cell, nodes = self.nodes
        for cell in range(self.program.cells):
            self.keys[cell] = EMPTY - (cell >= nodes)
            self.wanted[cell] = NONE
            self.bests[cell] = Best(INT64_MAX if cell < nodes else -INT64_MAX, 0, 0)
            self.counts[cell] = Count(NONE, 1)  # Only the source's is read before it is written.
            self.weights[cell] = self.optimal[cell] = self.shares[cell] = 0
        self.keys[source] = AT_SOURCE
        self.note_count = 0
        return self.spend(self.program.cells)

    cdef int note_steps(self, Py_ssize_t step, Py_ssize_t stop) except -1 nogil:
        cdef Py_ssize_t cycle, begin, end
        for cycle in range(self.program.cycle_count):
            begin, end = self.program.cycles[2 * cycle], self.program.cycles[2 * cycle + 1]
            if begin >= stop:
                break
            if end > step:
                self.note_in_order(step, begin)
                self.note_cycle(begin, end)
                step = end
        return self.note_in_order(step, stop)

    cdef inline int note_in_order(self, Py_ssize_t begin, Py_ssize_t stop) except -1 nogil:
        # Returns whether a key changed.
        cdef Py_ssize_t end
        cdef bint changed = False
        while begin < stop:
            end = min(begin + STEPS_BETWEEN_CHECKS, stop)
            changed |= self.scan(begin, end)
            self.spend(end - begin)
            begin = end
        return changed

    cdef bint scan(self, Py_ssize_t begin, Py_ssize_t end) noexcept nogil:
        # Ties are common and cannot be predicted, so they are noted without a branch.
        cdef const Step* steps = self.program.steps
        cdef int64_t* keys = self.keys
        cdef Note* note = self.notes + self.note_count
        cdef size_t tail, head, nodes = self.nodes
        cdef Py_ssize_t step
        cdef int64_t offer, held
        cdef bint changed = False
        for step in range(begin, end):
            tail, head = ends_of(steps + step)
            offer, held = keys[tail] + hop_into(head, nodes), keys[head]
            if offer < held:
                if offer == AT_SOURCE + HOP:
                    offer = self.first_key(step)
                if offer < held:
                    keys[head] = held = offer
                    changed = True
            note.key, note.step = offer, step
            note += offer == held
        self.note_count = note - self.notes
        return changed

    cdef inline int64_t first_key(self, Py_ssize_t step) noexcept nogil:
        # That of a leg from the source.
        cdef int64_t departure = departure_of(&self.program, step)
        if departure < self.start:
            return EMPTY + HOP
        return FIRST_HOP + ((self.last_moment - departure) * self.by_departure << HOP_BITS)

    cdef int note_cycle(self, Py_ssize_t begin, Py_ssize_t end) except -1 nogil:
        # Zero-delay legs that chain in any order. Once the keys have settled, the legs that match
        # them form no cycle, and run in order of key.
        cdef Py_ssize_t position, first = self.note_count
        cdef Entry entry
        while self.note_in_order(begin, end):
            self.note_count = first
        if self.note_count - first < 2:
            return 0
        self.heap.count = 0
        for position in range(first, self.note_count):
            push(&self.heap, self.notes[position].key, self.notes[position].step)
            self.spend_at(position)
        for position in range(first, self.note_count):
            entry = pop(&self.heap)
            self.notes[position].key, self.notes[position].step = entry.time, entry.node
            self.spend_at(position)
        return 0

    cdef int find_last_legs(self) except -1 nogil:
        # Flags the notes that are best so far. Those from a node's `first_note` on stay so.
        cdef const int64_t* moments = &self.moments[0]
        cdef const Step* steps = self.program.steps
        cdef const int32_t* times = <const int32_t*> self.program.times
        cdef Best* bests = self.bests
        cdef Note* notes = self.notes
        cdef bint by_departure = self.by_departure
        cdef int64_t last_moment = self.last_moment
        cdef Py_ssize_t position
        cdef Note* note
        cdef Best* best
        cdef int64_t cost
        cdef uint32_t hops
        for position in range(self.note_count):
            self.spend_at(position)
            note = notes + position
            best = bests + steps[note.step].head
            cost = times[2 * <Py_ssize_t> note.step + 1]
            if by_departure:
                cost = moments[cost] - moments[last_moment - (note.key >> HOP_BITS)]
            note.is_last = False
            if cost <= best.cost:
                hops = <uint32_t> note.key
                if cost < best.cost or hops < best.hops:
                    best[0] = Best(cost, hops, position)
                note.is_last = hops == best.hops
        return 0

    cdef Py_ssize_t keep_useful(self) except -1 nogil:
        # Moves the notes on optimal journeys to the end, and returns where they begin.
        # Keys only get worse on the way back, so a cell is wanted with one key at a time.
        cdef const Step* steps = self.program.steps
        cdef const int64_t* keys = self.keys
        cdef const Best* bests = self.bests
        cdef int64_t* wanted = self.wanted
        cdef Note* notes = self.notes
        cdef size_t tail, head, nodes = self.nodes, spare = self.program.cells
        cdef bint by_arrival = self.by_arrival
        cdef Py_ssize_t position, kept = self.note_count
        cdef int64_t key
        cdef int32_t step
        cdef bint is_last, is_useful
        for position in reversed(range(self.note_count)):
            self.spend_at(position)
            key, step = notes[position].key, notes[position].step
            tail, head = ends_of(steps + step)
            if by_arrival:
                is_last = notes[position].is_last & (position >= bests[head].first_note)
            else:
                is_last = (key == keys[head]) & (head < nodes)
            is_useful = is_last | (key == wanted[head])
            wanted[tail if is_useful else spare] = key - hop_into(head, nodes)
            notes[kept - 1].key, notes[kept - 1].step = key, step
            notes[kept - 1].is_last = is_last
            kept -= is_useful
        return kept

    cdef int count_journeys(self, Py_ssize_t kept) except -1 nogil:
        cdef const Step* steps = self.program.steps
        cdef Count* counts = self.counts
        cdef double* optimal = self.optimal
        cdef size_t tail, head, nodes = self.nodes
        cdef Py_ssize_t position
        cdef Note* note
        cdef double count
        cdef bint adds
        for position in range(kept, self.note_count):
            self.spend_at(position)
            note = self.notes + position
            tail, head = ends_of(steps + note.step)
            count = self.carried[position - kept] = counts[tail].journeys
            adds = (counts[head].key == note.key) & (head < nodes)
            optimal[head] += count * FACTOR[note.is_last]
            counts[head] = Count(note.key, count + counts[head].journeys * FACTOR[adds])
            note.adds = adds
        return 0

    cdef int invert_counts(self, int32_t home) except -1 nogil:
        # No count on the way to a node is greater than its own. An overflow may also leave NaN.
        cdef Py_ssize_t node
        for node in range(self.nodes):
            if not self.optimal[node] <= MOST_JOURNEYS:
                with gil:
                    raise TooManyJourneys(home)
            self.optimal[node] = 1 / max(self.optimal[node], 1)
        self.optimal[home] = 0  # From its outlet, journeys can come back to it.
        return 0

    cdef int share_out(self, Py_ssize_t kept) except -1 nogil:
        cdef const Step* steps = self.program.steps
        cdef double* weights = self.weights
        cdef double* shares = self.shares
        cdef Py_ssize_t position
        cdef Note* note
        cdef double weight
        for position in reversed(range(kept, self.note_count)):
            self.spend_at(position)
            note = self.notes + position
            tail, head = ends_of(steps + note.step)
            weight = weights[head]
            weights[head] = weight * FACTOR[note.adds]
            shares[head] += self.carried[position - kept] * weight
            weights[tail] += weight + self.optimal[head] * FACTOR[note.is_last]
        return 0
