"""Fastest journeys and classes of journeys over a timeline.

A node's view is the latest departure from the source that has reached it. It rises with the time
while a way keeps arriving, and then stays level, so two numbers describe it until another way takes
over. Ways arrive in order of time: each that takes over is a class of the final answer, and no work
goes into classes that a later discovery would replace.
"""

from libc.stdint cimport int32_t, int64_t
from libc.stdlib cimport free

from journeys._core.base.heap cimport Entry
from journeys._core.base.memory cimport allocate, zeroed
from journeys._core.base.signals cimport listen_at
from journeys._core.base.types cimport (
    ENDLESS, NONE, ROOT, UNREACHED, Query, Window, first_at_least, prefetch,
)
from journeys._core.index.envelope cimport make_room
from journeys._core.index.timeline cimport Timeline, delay_at, next_from
from journeys._core.sweep.agenda cimport (
    drop_parcel, due_after, new_parcel, next_due, post, schedule, take_due,
)
from journeys._core.sweep.open_windows cimport Open, Opens, open_at, prefetch_open
from journeys._core.sweep.timeline_sweep cimport label_for
from journeys._core.sweep.ways cimport Way, with_way, without_root

cdef enum:
    AT_ONCE = 64
    FEW_LABELS = 1 << 15  # Fewer are not worth thinning out.


cdef class ClassTimeline(TimelineSweep):
    """The least duration to each node, among departures up to `horizon`, and the earliest of those.

    It takes no bound on hops. With `direct_only`, journeys never wait once they have left.
    """

    def __cinit__(self, _, int64_t horizon, bint keeps_classes=False, bint direct_only=False):
        self.horizon = horizon
        self.keeps_classes, self.direct_only = keeps_classes, direct_only
        self.views = <View*> allocate(self.nodes, sizeof(View))
        self.holders = <Holder*> allocate(self.nodes, sizeof(Holder))

    def __dealloc__(self):
        free(self.views)
        free(self.holders)
        free(self.log.items)

    def all_classes(self, Py_ssize_t count):
        """For the first nodes, the bytes of where each list begins and of all the lists."""
        count = max(0, min(count, self.nodes))
        offset_bytes = bytearray((count + 1) * sizeof(int64_t))
        cdef int64_t* offsets = <int64_t*> <char*> offset_bytes
        with nogil:
            trim_log(self, count, offsets)
        class_bytes = bytearray(offsets[count] * sizeof(Window))
        cdef Window* classes = <Window*> <char*> class_bytes
        cdef const Window* found
        cdef Py_ssize_t place
        with nogil:
            for place in range(self.log.count - 1, -1, -1):
                found = self.log.items + place
                if found.label < count and found.first <= found.last:
                    offsets[found.label] -= 1
                    classes[offsets[found.label]] = found[0]
                listen_at(place)
        return offset_bytes, class_bytes

    cdef int search(self, const Query* query) except -1 nogil:
        cdef Py_ssize_t node
        cdef View nothing = View(0, -ENDLESS - 1)
        cdef Holder idle
        cdef Entry due
        # Given a struct, `Holder(...)` would leave an unused conversion to Python in the C code.
        idle.promised, idle.promised_time = nothing, UNREACHED
        idle.way, idle.label, idle.block, idle.waiting = NONE, NONE, 0, NONE
        self.prepare(query, sizeof(Way))
        for node in range(self.nodes):
            self.views[node] = nothing
            self.holders[node] = idle
        self.log.count, self.gains, self.source_window = 0, 0, NONE
        self.longest, self.busy_until = ENDLESS, ENDLESS if self.seed_count > 1 else -UNREACHED
        self.labels_allowed = FEW_LABELS + 2 * self.nodes
        self.set_out(max(query.start, min(self.horizon, query.end)))
        while open_windows(self) <= query.end:
            take_due(&self.agenda, &due)
            if due.node >= 0:
                arrive(self, due.node, due.time)
            else:
                wake(self, ~due.node, due.time)
            if query.tracing and self.label_count > self.labels_allowed:
                thin_labels(self)
        self.value[query.source] = 0  # Even if the query ends before it starts.
        if query.tracing and self.label_count > FEW_LABELS:
            thin_labels(self)
        return 0

    cdef int set_out(self, int64_t last) except -1 nogil:
        # Puts the departures from the source on the agenda.
        return self.depart(self.query.start, last, 0)

    cdef int depart(self, int64_t first, int64_t last, int32_t block) except -1 nogil:
        cdef int32_t way
        for seed in range(self.seed_count):
            way = new_parcel(&self.agenda)
            ways_of(self)[way] = Way(self.seeds[seed].node, seed, 0, last, NONE, block, NONE, NONE)
            schedule(&self.agenda, self.query.start, first, way)
        return 0


cdef inline Way* ways_of(ClassTimeline self) noexcept nogil:
    return <Way*> self.agenda.parcels


cdef inline View continued(View view, int64_t time, int64_t last, int64_t delay) noexcept nogil:
    # Through a window that is open from `time` to `last`. A view that is level has had to wait.
    return View(max(view.duration, time - view.last) + delay, min(view.last, last - view.duration))


cdef inline bint beats(View view, View rival) noexcept nogil:
    # Whether it ever gives a later departure than a rival that arrives no later: it lasts longer or
    # is faster. One test of both signs keeps compilers from branching.
    return ((rival.last - view.last) | (view.duration - rival.duration)) < 0


cdef inline bint is_news(const Holder* receiver, View view, int64_t arrival) noexcept nogil:
    return (arrival < receiver.promised_time) | beats(view, receiver.promised)


cdef inline int64_t open_windows(ClassTimeline self) except? -1 nogil:
    # Opens windows until the next arrival, and returns its time.
    cdef const int64_t* first = self.timeline.first
    cdef int64_t until = next_due(&self.agenda)
    while self.opened < self.stop and first[self.opened] < until:
        if first[self.opened] <= self.busy_until:
            until = open_some(self, self.stop, until, self.busy_until + 1)
            continue
        if self.source_window < self.opened:
            self.source_window = next_from(&self.timeline, self.query.source, self.opened)
        self.opened = first_at_least(first, self.opened, min(self.source_window, self.stop), until)
        until = open_some(self, min(self.opened + 1, self.stop), until, UNREACHED)
    return next_due(&self.agenda)


cdef int64_t open_some(
    ClassTimeline self, Py_ssize_t stop, int64_t due, int64_t until
) except? -1 nogil:
    # Opens those before `stop` and before both times, and returns what has become of `due`.
    cdef Timeline timeline = self.timeline
    cdef const View* views = self.views
    cdef Py_ssize_t opened = self.opened
    cdef bint direct_only = self.direct_only
    cdef int64_t time, delay
    cdef View held, carried
    cdef int32_t head
    until = min(until, due)
    while opened < stop and timeline.first[opened] < until:
        time, held = timeline.first[opened], views[timeline.tail[opened]]
        if not direct_only or time - held.duration <= held.last:
            delay = delay_at(&timeline, opened)
            carried = continued(held, time, timeline.last[opened], delay)
            head = timeline.head[opened]
            if (
                beats(carried, views[head])
                and is_news(self.holders + head, carried, time + delay)
                and send(self, timeline.tail[opened], head, opened, carried, time, delay)
            ):
                due = due_after(due, time, delay)
                until = min(until, due)
        opened += 1
    self.spend((opened - self.opened) // 4 + 1)
    self.opened = opened
    return due


cdef inline int send(
    ClassTimeline self,
    int32_t tail,
    int32_t head,
    int32_t position,
    View carried,
    int64_t time,
    int64_t delay,
) except -1 nogil:
    # Returns whether the way was worth sending.
    cdef Holder* receiver = self.holders + head
    cdef const Holder* sender = self.holders + tail
    cdef int32_t way
    if carried.duration > (
        self.limits[<Py_ssize_t> sender.block * self.nodes + head] if self.limits else self.longest
    ):
        return False
    receiver.promised, receiver.promised_time = carried, time + delay
    way = new_parcel(&self.agenda)
    ways_of(self)[way] = Way(
        head, sender.label, carried.duration, carried.last, position, sender.block, NONE, NONE
    )
    post(&self.agenda, time, delay, way)
    prefetch_open(&self.lists, &self.timeline, head, position)
    prefetch(self.value + head)
    return True


cdef inline void drop(ClassTimeline self, int32_t way) noexcept nogil:
    ways_of(self)[way].parent = NONE
    drop_parcel(&self.agenda, way)


cdef inline int arrive(ClassTimeline self, int32_t way, int64_t time) except -1 nogil:
    cdef const Way* coming = ways_of(self) + way
    cdef Holder* holder = self.holders + coming.node
    cdef View view = self.views[coming.node]
    if coming.duration < view.duration or time - coming.duration > view.last:
        return take_over(self, way, time)
    if coming.last <= view.last:
        drop(self, way)
        return 0
    holder.waiting = with_way(ways_of(self), holder.waiting, way)
    return set_alarm(self, coming.node, time) if holder.waiting == way else 0


cdef inline int64_t turn_of(ClassTimeline self, int32_t node) noexcept nogil:
    # When the best waiting way first gives a later departure than the view.
    return self.views[node].last + 1 + ways_of(self)[self.holders[node].waiting].duration


cdef int set_alarm(ClassTimeline self, int32_t node, int64_t time) except -1 nogil:
    cdef Holder* holder = self.holders + node
    cdef int32_t way
    while holder.waiting != NONE and ways_of(self)[holder.waiting].last <= self.views[node].last:
        way = holder.waiting
        holder.waiting = without_root(ways_of(self), way)
        drop(self, way)
    return 0 if holder.waiting == NONE else schedule(&self.agenda, time, turn_of(self, node), ~node)


cdef int wake(ClassTimeline self, int32_t node, int64_t time) except -1 nogil:
    cdef int32_t way = self.holders[node].waiting
    if way == NONE or turn_of(self, node) != time:  # The alarm has been set anew since.
        return 0
    self.holders[node].waiting = without_root(ways_of(self), way)
    return take_over(self, way, time)


cdef int take_over(ClassTimeline self, int32_t way, int64_t time) except -1 nogil:
    cdef Way coming = ways_of(self)[way]
    cdef int32_t node = coming.node
    cdef Holder* holder = self.holders + node
    cdef View carried, view = View(coming.duration, coming.last)
    cdef Opens opens
    cdef const Open* window
    cdef (const Open*)[AT_ONCE] useful
    cdef Py_ssize_t place, count
    if self.views[node].last > view.last:
        holder.waiting = with_way(ways_of(self), holder.waiting, holder.way)
    elif holder.way != NONE:
        drop(self, holder.way)
    self.views[node], holder.way, holder.block = view, way, coming.block
    if holder.waiting != NONE:
        set_alarm(self, node, time)
    if self.query.tracing:
        holder.label = label_for(self, &self.timeline, coming.parent, coming.position)
    record(self, node, view, time)
    opens = open_at(&self.lists, &self.timeline, node, time, self.opened)
    self.work += opens.end - opens.begin + 4
    while opens.begin < opens.end:
        # Without a branch, since which of them are of use cannot be predicted.
        count = 0
        for place in range(min(opens.end - opens.begin, AT_ONCE)):
            window = useful[count] = opens.begin + place
            carried = continued(view, time, window.last, window.delay)
            count += beats(carried, self.views[window.head]) & is_news(
                self.holders + window.head, carried, time + window.delay
            )
        for place in range(count):
            window = useful[place]
            carried = continued(view, time, window.last, window.delay)
            send(self, node, window.head, window.position, carried, time, window.delay)
        opens.begin += min(opens.end - opens.begin, AT_ONCE)
    return self.spend(0) if self.work >> 20 else 0


cdef inline int record(ClassTimeline self, int32_t node, View view, int64_t time) except -1 nogil:
    cdef int64_t useful_until = view.last + (view.duration if self.direct_only else self.longest)
    if useful_until > self.busy_until and node != self.query.source:
        self.busy_until = max(self.busy_until, min(useful_until, self.timeline.last_opening[node]))
    if view.duration < self.value[node]:
        self.value[node] = view.duration
        if node == self.query.target:
            self.longest = view.duration - 1
        self.gains += 1
        if self.gains > self.nodes // 4 and self.query.target == NONE and not self.keeps_classes:
            shorten(self)
        if self.query.tracing:
            self.best[node], self.leave[node] = self.holders[node].label, time - view.duration
    if self.keeps_classes:
        make_room(&self.log, self.log.count + 1)
        self.log.items[self.log.count] = Window(
            time - view.duration, view.last, view.duration, node, False
        )
        self.log.count += 1
    return 0


cdef void shorten(ClassTimeline self) noexcept nogil:
    # A way must be faster than what some node has.
    cdef Py_ssize_t node
    cdef int64_t slowest = 0
    for node in range(self.nodes):
        if self.timeline.last_entry[node] != NONE:
            slowest = max(slowest, self.value[node])
    self.longest, self.gains = min(self.longest, slowest - 1), 0


cdef int trim_log(ClassTimeline self, Py_ssize_t count, int64_t* ends) except -1 nogil:
    # Ends each class where the next takes over, and sets where the first nodes' lists will end.
    cdef int64_t* taken_over = <int64_t*> allocate(count, sizeof(int64_t))
    cdef Py_ssize_t place, node
    cdef Window* found
    for node in range(count):
        taken_over[node] = self.query.end + 1
    for place in range(self.log.count - 1, -1, -1):
        found = self.log.items + place
        if found.label < count:
            found.last = min(found.last, taken_over[found.label] - 1 - found.delay)
            taken_over[found.label] = found.first + found.delay
            ends[found.label] += found.first <= found.last
    free(taken_over)
    for node in range(count):
        ends[node + 1] += ends[node]
    return 0


cdef int thin_labels(ClassTimeline self) except -1 nogil:
    # Keeps only the labels that some node or way still leads back through.
    cdef int32_t* renamed = <int32_t*> zeroed(self.label_count + 1, sizeof(int32_t)) + 1
    cdef Way* ways = ways_of(self)
    cdef Py_ssize_t node, way, label, kept = 0
    for label in range(self.seed_count):
        renamed[label] = True
    for node in range(self.nodes):
        renamed[self.best[node]] = renamed[self.holders[node].label] = True
    for way in range(self.agenda.parcel_count):
        renamed[ways[way].parent] = True
    for label in range(self.label_count - 1, ROOT, -1):
        renamed[self.labels[label].parent] |= renamed[label]
    renamed[NONE] = NONE
    for label in range(self.label_count):
        if renamed[label]:
            renamed[label] = kept
            self.labels[kept] = self.labels[label]
            self.labels[kept].parent = renamed[self.labels[kept].parent]
            kept += 1
    for node in range(self.nodes):
        self.best[node] = renamed[self.best[node]]
        self.holders[node].label = renamed[self.holders[node].label]
    for way in range(self.agenda.parcel_count):
        ways[way].parent = renamed[ways[way].parent]
    free(renamed - 1)
    self.label_count = kept
    self.labels_allowed = FEW_LABELS + 2 * (kept + self.nodes + self.agenda.parcel_count)
    return 0
