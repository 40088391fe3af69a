"""Lists of journey classes (Bui-Xuan, Ferreira and Jarry, Algorithms 4 and 5).

A node's list gives its earliest arrival for every departure from the source. The lists grow in
layers of hops. Only fresh classes are extended, and only along the windows that open before the
next class arrives. A candidate is dropped as soon as the head's list is seen to match it, and a
merge touches only the stretch of the list that the remaining candidates can change.

Where hops play no part, a node passes on its fresh classes without waiting for the layer to end.
So do, at all times, the nodes of a timetable from which no way out is a hop.
"""

from libc.stdint cimport int32_t, int64_t
from libc.stdlib cimport free
from libc.string cimport memcpy

from journeys._core.base.memory cimport allocate, reserve, zeroed
from journeys._core.base.types cimport (
    MANY_HOPS, NONE, UNREACHED, Query, Window, first_at_least,
)
from journeys._core.index.envelope cimport (
    Windows, append, append_envelope, first_lasting, make_room, splice,
)
from journeys._core.index.indexes cimport ArcIndex
from journeys._core.index.windows cimport Arc, Arcs, period_start, window_at
from journeys._core.run.kernel cimport Kernel, start_of

cdef enum:
    LONG_LIST = 512

# A class that has not been extended yet, seen from its arrivals.
cdef struct Fresh:
    int64_t first_arrival
    int64_t last_arrival
    int64_t duration
    int64_t until  # The first arrival of the next class, which is better for any later window.
    int32_t label

# The fresh classes of one node.
cdef struct Batch:
    Py_ssize_t begin
    Py_ssize_t end
    int32_t node

# The departures for which a node's list has fresh classes. Empty if first > last.
cdef struct Change:
    int64_t first
    int64_t last


cdef class ClassSearch(Kernel):
    """The least duration to each node, among departures up to `horizon`, or for one `period`.

    Ties go to the earliest departure, or with `fewest_hops` first to the fewest hops.
    """

    cdef Arcs graph
    cdef int64_t horizon
    cdef int64_t period
    cdef bint fewest_hops
    cdef Query query
    cdef Windows* lists
    cdef Windows* deferred  # By node: candidates that are not in its list yet.
    cdef Fresh* fresh
    cdef Py_ssize_t fresh_room
    cdef Windows candidates
    cdef Windows scratch
    cdef Batch* batches
    cdef Change* changes
    cdef int32_t* changed
    cdef Py_ssize_t changed_count
    cdef int32_t hops
    cdef int32_t* best_hops  # By node: the layer that found its least duration.

    def __cinit__(self, ArcIndex index not None, int64_t horizon, int64_t period, bint fewest_hops):
        self.graph = index.graph
        self.horizon = horizon
        self.period = period
        self.fewest_hops = fewest_hops
        self.lists = <Windows*> zeroed(self.nodes, sizeof(Windows))
        self.deferred = <Windows*> zeroed(self.nodes, sizeof(Windows))
        self.batches = <Batch*> allocate(self.nodes, sizeof(Batch))
        self.changes = <Change*> allocate(self.nodes, sizeof(Change))
        self.changed = <int32_t*> allocate(self.nodes, sizeof(int32_t))
        self.best_hops = <int32_t*> allocate(self.nodes, sizeof(int32_t))

    def __dealloc__(self):
        cdef Py_ssize_t node
        for node in range(self.nodes if self.deferred != NULL else 0):
            free(self.lists[node].items)
            free(self.deferred[node].items)
        free(self.lists)
        free(self.deferred)
        free(self.fresh)
        free(self.candidates.items)
        free(self.scratch.items)
        free(self.batches)
        free(self.changes)
        free(self.changed)
        free(self.best_hops)

    def classes(self, Py_ssize_t node):
        """The bytes of a node's list, as the last search left it."""
        if not 0 <= node < self.nodes:
            raise IndexError(node)
        if self.lists[node].count == 0:
            return b""
        return (<char*> self.lists[node].items)[:self.lists[node].count * sizeof(Window)]

    def all_classes(self, Py_ssize_t count):
        """For the first nodes, the bytes of where each list begins and of all the lists."""
        cdef Py_ssize_t node
        count = max(0, min(count, self.nodes))
        offset_bytes = bytearray((count + 1) * sizeof(int64_t))
        cdef int64_t* offsets = <int64_t*> <char*> offset_bytes
        for node in range(count):
            offsets[node + 1] = offsets[node] + self.lists[node].count
        class_bytes = bytearray(offsets[count] * sizeof(Window))
        cdef Window* classes = <Window*> <char*> class_bytes
        for node in range(count):
            if self.lists[node].count:
                memcpy(
                    classes + offsets[node],
                    self.lists[node].items,
                    self.lists[node].count * sizeof(Window),
                )
        return offset_bytes, class_bytes

    cdef int search(self, const Query* query) except -1 nogil:
        cdef Py_ssize_t node, position, count, gathered
        cdef bint in_layers = query.tracing or query.max_hops != MANY_HOPS
        cdef int64_t last, last_start = query.start
        for seed in range(self.seed_count):
            last_start = max(last_start, self.seeds[seed].start)
        last = last_start + self.period if self.period else self.horizon
        last = max(last_start, min(last, query.end))
        for node in range(self.nodes):
            self.lists[node].count = self.deferred[node].count = 0
            self.changes[node] = Change(UNREACHED, -UNREACHED)
        self.query = query[0]
        self.changed_count = self.hops = 0
        make_room(&self.candidates, 1)
        for seed in range(self.seed_count):
            self.candidates.items[0] = Window(start_of(self, query, seed), last, 0, seed, True)
            self.candidates.count = 1
            self.deliver(self.seeds[seed].node)
        while self.changed_count:
            if self.legend is not None and self.legend.stops:
                self.spread_without_hops()
            count, self.changed_count, gathered = self.changed_count, 0, 0
            for position in range(count):
                self.batches[position].node = self.changed[position]
                if in_layers:
                    gathered = self.gather(self.batches + position, gathered)
            if self.hops == query.max_hops:
                break
            self.hops += 1
            for position in range(count):
                if not in_layers:
                    self.gather(self.batches + position, 0)
                self.scan(self.batches[position])
        return 0

    cdef int spread_without_hops(self) except -1 nogil:
        # Until only nodes that are ready to board have changed: see model/index/trip_nodes.py.
        cdef Py_ssize_t position, count, ready = 0
        cdef int32_t node, stops = self.legend.stops
        while self.changed_count > ready:
            count = 0
            for position in range(ready, self.changed_count):
                node = self.changed[position]
                if 2 * stops <= node < 3 * stops:
                    self.changed[ready] = node
                    ready += 1
                else:
                    self.batches[count].node = node
                    count += 1
            self.changed_count = ready
            for position in range(count):
                self.gather(self.batches + position, 0)
                self.scan(self.batches[position])
        return 0

    cdef Py_ssize_t gather(self, Batch* batch, Py_ssize_t count) except -1 nogil:
        # Puts a node's fresh classes after the first `count`, and notes the fastest of them.
        if self.deferred[batch.node].count:
            self.merge_deferred(batch.node)
        cdef Windows classes = self.lists[batch.node]
        cdef Change change = self.changes[batch.node]
        cdef Window* found = classes.items + first_lasting(classes, 0, change.first)
        cdef Window* end = classes.items + classes.count
        reserve(&self.fresh, &self.fresh_room, count + classes.count, sizeof(Fresh))
        batch.begin = count
        while found < end and found.first <= change.last:
            if found.fresh:
                found.fresh = False
                self.consider(batch.node, found)
                self.fresh[count] = Fresh(
                    found.first + found.delay,
                    found.last + found.delay,
                    found.delay,
                    found[1].first + found[1].delay if found + 1 < end else UNREACHED,
                    found.label,
                )
                count += 1
            found += 1
        self.changes[batch.node] = Change(UNREACHED, -UNREACHED)
        batch.end = count
        return count

    cdef inline void consider(self, int32_t node, const Window* found) noexcept nogil:
        if found.delay < self.value[node] or (
            self.query.tracing
            and found.delay == self.value[node]
            and (not self.fewest_hops or self.best_hops[node] == self.hops)
            and found.first < self.leave[node]
        ):
            self.value[node], self.best_hops[node] = found.delay, self.hops
            if self.query.tracing:
                self.best[node] = found.label
                self.leave[node] = found.first

    cdef int scan(self, Batch batch) except -1 nogil:
        cdef const Fresh* classes = self.fresh + batch.begin
        cdef const Arc* arc = self.graph.arcs + self.graph.first_arc[batch.node]
        cdef const Arc* end = self.graph.arcs + self.graph.first_arc[batch.node + 1]
        cdef Py_ssize_t work = 0
        if batch.begin == batch.end:
            return 0
        while arc < end and arc.last_departure >= classes.first_arrival:
            self.candidates.count = 0
            work += self.extend(classes, self.fresh + batch.end, arc)
            if self.candidates.count:
                self.deliver(arc.head)
            arc += 1
        return self.spend(work)

    cdef inline Py_ssize_t extend(
        self, const Fresh* journeys, const Fresh* beyond, const Arc* arc
    ) except -1 nogil:
        # Fills `candidates` with what the classes become along the arc, less what is of no use.
        cdef const Arcs* graph = &self.graph
        cdef Py_ssize_t begin = arc.first_window, end = arc[1].first_window
        cdef Py_ssize_t index = begin, cursor = 0, steps = 0
        cdef int64_t shift = period_start(graph, journeys.first_arrival)
        cdef Window window, candidate
        while journeys < beyond:
            steps += 1
            # The first window that the remaining journeys can take.
            if graph.last[index] + shift < journeys.first_arrival:
                if graph.period and journeys.first_arrival - shift >= graph.period:
                    shift, index = period_start(graph, journeys.first_arrival), begin
                index = first_at_least(graph.last, index, end, journeys.first_arrival - shift)
                if index == end:
                    if not graph.period:
                        break
                    shift, index = shift + graph.period, begin
            window = window_at(graph, index, shift)
            journeys = last_ready(journeys, beyond, window.first)
            if window.first < journeys.until:
                candidate = continued(journeys, &window)
                if candidate.first + candidate.delay > self.query.end:
                    break
                candidate.last = min(candidate.last, self.query.end - candidate.delay)
                if self.improves(arc.head, &candidate, &cursor):
                    self.offer(candidate, journeys.label, arc.head, &window)
            if journeys.last_arrival <= window.last:
                journeys += 1
            elif index + 1 < end:
                index += 1
            elif graph.period:
                shift, index = shift + graph.period, begin
            else:
                break
        return steps

    cdef inline bint improves(
        self, int32_t node, const Window* candidate, Py_ssize_t* cursor
    ) noexcept nogil:
        # Whether the candidate arrives sooner than the node's list for some departure.
        cdef Windows known = self.lists[node]
        cdef int64_t time = candidate.first
        cdef const Window* rival
        if self.query.target != NONE and candidate.delay > self.value[self.query.target]:
            return False
        cursor[0] = first_lasting(known, cursor[0], time)
        while cursor[0] < known.count:
            rival = known.items + cursor[0]
            if max(time, rival.first) + rival.delay > time + candidate.delay:
                return True
            if rival.last >= candidate.last:
                return False
            time = rival.last + 1
            cursor[0] += 1
        return True

    cdef inline int offer(
        self, Window candidate, int32_t parent, int32_t head, const Window* window
    ) except -1 nogil:
        candidate.fresh = True
        candidate.label = NONE
        if self.query.tracing:
            candidate.label = self.add_label(parent, head, window.first, window.last, window.delay)
        return append(&self.candidates, &candidate, 1)

    cdef int deliver(self, int32_t node) except -1 nogil:
        cdef const Window* earliest = self.candidates.items
        cdef const Window* latest = earliest + self.candidates.count - 1
        cdef Change* change = self.changes + node
        cdef Py_ssize_t begin = first_lasting(self.lists[node], 0, earliest.first)
        if change.first > change.last:
            self.changed[self.changed_count] = node
            self.changed_count += 1
        change[0] = Change(min(change.first, earliest.first), max(change.last, latest.last))
        # Many small merges into a long list would cost its length each, so those wait.
        if self.lists[node].count - begin > LONG_LIST + 8 * self.candidates.count:
            return append(self.deferred + node, earliest, self.candidates.count)
        return self.spend(splice(self.lists + node, begin, self.candidates, &self.scratch))

    cdef int merge_deferred(self, int32_t node) except -1 nogil:
        cdef Windows* deferred = self.deferred + node
        self.candidates.count = 0
        append_envelope(&self.candidates, deferred.items, deferred.count, &self.scratch)
        deferred.count = 0
        return self.spend(splice(self.lists + node, 0, self.candidates, &self.scratch))


cdef inline Window continued(const Fresh* journeys, const Window* window) noexcept nogil:
    # If the class is over when the window opens, only its last journey is worth the wait.
    cdef Window result
    cdef int64_t wait = max(window.first - journeys.last_arrival, 0)
    result.first = max(journeys.first_arrival, window.first - wait) - journeys.duration
    result.last = min(journeys.last_arrival, window.last) - journeys.duration
    result.delay = journeys.duration + wait + window.delay
    return result


cdef inline const Fresh* last_ready(
    const Fresh* journeys, const Fresh* beyond, int64_t time
) noexcept nogil:
    # Of the classes that begin to arrive by `time`, the last beats the others. If none, the first.
    cdef Py_ssize_t count = beyond - journeys, half
    while count > 1:
        half = count >> 1
        journeys += half if journeys[half].first_arrival <= time else 0
        count -= half
    return journeys
