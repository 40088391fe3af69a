"""Orders instants so that one pass over them is exact, whatever a sweep keeps for each node.

Steps run in order of arrival, but a leg must carry what its tail held when it left. So before a
node is written while legs from it are under way, a step copies it to a shadow cell, and those legs
read the shadow. A node's state only improves, which makes the copy a step like any other.

The zero-delay legs of one instant chain in any order. They run by strongly connected components,
upstream first; inside one, up a tree to its root and then down again.
"""

from libc.stdint cimport int32_t, int64_t, uint8_t
from libc.stdlib cimport free

from journeys._core.base.memory cimport allocate
from journeys._core.base.signals cimport listen_at
from journeys._core.base.types cimport NONE
from journeys._core.index.steps cimport always

cdef enum:
    SEVERAL = -2
    UNSEEN = -3

cdef struct Node:
    int32_t last_reader  # The legs under way that read the node itself, as a linked list.
    int32_t readers
    int32_t bound_for  # Their common head, or SEVERAL.
    int32_t spare_shadow
    # Among the zero-delay legs of one instant:
    int32_t first_out
    int32_t first_in
    int32_t cursor
    int32_t root
    int32_t up_leg  # Towards the root.

cdef struct Leg:
    int32_t cell  # The one that it reads.
    int32_t next_out  # The next reader of its tail or, without a delay, the next leg from there.
    int32_t next_in

cdef struct Shadow:
    int32_t readers
    int32_t next_spare


cdef class Compiler:
    """Takes legs sorted by arrival, those without a delay last among equals.

    `steps` and `times` need three rows for each leg, and `cycles` one for every three. Unless
    `returns`, the program may garble what comes straight back to a node, which is seldom of use.
    """

    cdef const int32_t[::1] tail, head
    cdef const int64_t[::1] departure, arrival
    cdef int32_t* steps
    cdef void* times
    cdef int32_t* cycles
    cdef int32_t* step_legs
    cdef bint wide, returns
    cdef int32_t node_count
    cdef Py_ssize_t step_count, shadow_count, cycle_count
    cdef Node* nodes
    cdef Leg* legs
    cdef Shadow* shadows
    cdef int32_t* finished
    cdef int32_t* members
    cdef int32_t* queue

    def __cinit__(
        self, int32_t node_count, tail, head, departure, arrival, bint wide, bint returns
    ):
        self.node_count = node_count
        self.tail, self.head, self.departure, self.arrival = tail, head, departure, arrival
        self.wide, self.returns = wide, returns
        self.nodes = <Node*> allocate(node_count, sizeof(Node))
        self.legs = <Leg*> allocate(self.tail.shape[0], sizeof(Leg))
        self.shadows = <Shadow*> allocate(self.tail.shape[0], sizeof(Shadow))
        self.finished = <int32_t*> allocate(node_count, sizeof(int32_t))
        self.members = <int32_t*> allocate(node_count, sizeof(int32_t))
        self.queue = <int32_t*> allocate(node_count, sizeof(int32_t))

    def __dealloc__(self):
        free(self.nodes)
        free(self.legs)
        free(self.shadows)
        free(self.finished)
        free(self.members)
        free(self.queue)

    def compile(
        self,
        const int64_t[::1] by_departure,
        int32_t[:, ::1] steps,
        uint8_t[:, ::1] times,
        int32_t[:, ::1] cycles,
        int32_t[::1] step_legs,
    ):
        """Fill the three arrays, and return the number of steps, of shadows and of cycles.

        `by_departure` is None if that is the order of the legs. `step_legs`, unless it is None,
        gets the leg of each step, or -1 for a step into a shadow.
        """
        cdef Py_ssize_t node, leaving, leg = 0, departed = 0, count = self.tail.shape[0]
        cdef bint in_order = by_departure is None
        if count:
            self.steps, self.times = &steps[0, 0], &times[0, 0]
        if count and step_legs is not None:
            self.step_legs = &step_legs[0]
        if cycles.shape[0]:
            self.cycles = &cycles[0, 0]
        with nogil:
            for node in range(self.node_count):
                self.nodes[node] = Node(NONE, 0, NONE, NONE, NONE, NONE, NONE, NONE, NONE)
            while leg < count:
                listen_at(leg)
                while departed < count:
                    leaving = departed if in_order else by_departure[departed]
                    if self.departure[leaving] >= self.arrival[leg]:
                        break
                    if self.departure[leaving] < self.arrival[leaving]:
                        self.depart(leaving)
                    departed += 1
                    listen_at(departed)
                if self.departure[leg] < self.arrival[leg]:
                    self.arrive(leg)
                    leg += 1
                else:
                    leg = self.close_instant(leg)
        return self.step_count, self.shadow_count, self.cycle_count

    cdef inline void emit(
        self, int32_t leg, int32_t tail, int32_t head, int64_t departure, int64_t arrival
    ) noexcept nogil:
        if self.step_legs:
            self.step_legs[self.step_count] = leg
        cdef Py_ssize_t at = 2 * self.step_count
        self.steps[at], self.steps[at + 1] = tail, head
        if self.wide:
            (<int64_t*> self.times)[at], (<int64_t*> self.times)[at + 1] = departure, arrival
        else:
            (<int32_t*> self.times)[at], (<int32_t*> self.times)[at + 1] = departure, arrival
        self.step_count += 1

    cdef inline void emit_leg(self, int32_t leg) noexcept nogil:
        self.emit(leg, self.tail[leg], self.head[leg], self.departure[leg], self.arrival[leg])

    cdef inline void depart(self, int32_t leg) noexcept nogil:
        cdef Node* tail = self.nodes + self.tail[leg]
        if tail.readers == 0:
            tail.last_reader = NONE
            tail.bound_for = self.head[leg]
        elif tail.bound_for != self.head[leg]:
            tail.bound_for = SEVERAL
        self.legs[leg].cell = self.tail[leg]
        self.legs[leg].next_out = tail.last_reader
        tail.last_reader = leg
        tail.readers += 1

    cdef inline void arrive(self, int32_t leg) noexcept nogil:
        cdef int32_t cell = self.legs[leg].cell
        cdef Node* tail = self.nodes + self.tail[leg]
        cdef Shadow* shadow
        self.protect_head(leg)
        self.emit(leg, cell, self.head[leg], self.departure[leg], self.arrival[leg])
        if cell < self.node_count:
            tail.readers -= 1
            return
        shadow = self.shadows + (cell - self.node_count)
        shadow.readers -= 1
        if shadow.readers == 0:
            shadow.next_spare = tail.spare_shadow
            tail.spare_shadow = cell - self.node_count

    cdef inline void protect_head(self, int32_t leg) noexcept nogil:
        cdef Node* head = self.nodes + self.head[leg]
        cdef int32_t shadow = head.spare_shadow, reader = head.last_reader
        if head.readers == 0 or (head.bound_for == self.tail[leg] and not self.returns):
            return
        if shadow == NONE:
            shadow = self.shadow_count
            self.shadow_count += 1
        else:
            head.spare_shadow = self.shadows[shadow].next_spare
        self.emit(
            NONE, self.head[leg], self.node_count + shadow, always(self.wide), self.arrival[leg]
        )
        while reader != NONE:
            self.legs[reader].cell = self.node_count + shadow
            reader = self.legs[reader].next_out
        self.shadows[shadow].readers = head.readers
        head.readers = 0

    cdef Py_ssize_t close_instant(self, Py_ssize_t begin) except -1 nogil:
        # Emits the zero-delay legs that share the time of leg `begin`, and returns their end.
        cdef Py_ssize_t leg, end = begin, finished = 0
        cdef Node* tail
        cdef Node* head
        while end < self.tail.shape[0] and self.arrival[end] == self.arrival[begin]:
            self.protect_head(end)
            tail, head = self.nodes + self.tail[end], self.nodes + self.head[end]
            self.legs[end].next_out = tail.first_out
            self.legs[end].next_in = head.first_in
            tail.first_out = head.first_in = end
            tail.root = head.root = UNSEEN
            end += 1
            listen_at(end)
        for leg in range(begin, end):
            listen_at(leg)
            if self.nodes[self.tail[leg]].root == UNSEEN:
                finished = self.finish_from(self.tail[leg], finished)
        # Kosaraju: against the legs, in reverse order of finishing, one component at a time.
        for leg in range(finished - 1, -1, -1):
            listen_at(leg)
            if self.nodes[self.finished[leg]].root == NONE:
                self.emit_component(self.finished[leg])
        for leg in range(finished):
            tail = self.nodes + self.finished[leg]
            tail.first_out = tail.first_in = NONE
        return end

    cdef Py_ssize_t finish_from(self, int32_t node, Py_ssize_t finished) except -1 nogil:
        cdef Py_ssize_t depth = 0, turns = 0
        cdef Node* top
        while node != NONE or depth:
            turns += 1
            listen_at(turns)
            if node != NONE and self.nodes[node].root == UNSEEN:
                self.nodes[node].root = NONE
                self.nodes[node].cursor = self.nodes[node].first_out
                self.queue[depth] = node
                depth += 1
            top = self.nodes + self.queue[depth - 1]
            if top.cursor == NONE:
                depth -= 1
                self.finished[finished] = self.queue[depth]
                finished += 1
                node = NONE
            else:
                node = self.head[top.cursor]
                top.cursor = self.legs[top.cursor].next_out
        return finished

    cdef int emit_component(self, int32_t root) except -1 nogil:
        cdef Py_ssize_t position, begin = self.step_count, size = self.gather(root)
        cdef int32_t leg
        for position in range(size - 1, 0, -1):
            listen_at(position)
            self.emit_leg(self.nodes[self.members[position]].up_leg)
        self.emit_inner_legs(root)
        if size > 2:
            self.cycles[2 * self.cycle_count] = begin
            self.cycles[2 * self.cycle_count + 1] = self.step_count
            self.cycle_count += 1
        for position in range(size):
            listen_at(position)
            leg = self.nodes[self.members[position]].first_out
            while leg != NONE:
                if self.nodes[self.head[leg]].root != root:
                    self.emit_leg(leg)
                leg = self.legs[leg].next_out
        return 0

    cdef Py_ssize_t gather(self, int32_t root) except -1 nogil:
        # Lists the root's component in `members`, nearest first.
        cdef Py_ssize_t position = 0, size = 1
        cdef int32_t leg
        self.members[0] = root
        self.nodes[root].root = root
        self.nodes[root].up_leg = NONE
        while position < size:
            leg = self.nodes[self.members[position]].first_in
            while leg != NONE:
                if self.nodes[self.tail[leg]].root == NONE:
                    self.nodes[self.tail[leg]].root = root
                    self.nodes[self.tail[leg]].up_leg = leg
                    self.members[size] = self.tail[leg]
                    size += 1
                leg = self.legs[leg].next_in
            position += 1
            listen_at(position)
        return size

    cdef int emit_inner_legs(self, int32_t root) except -1 nogil:
        # Breadth first from the root. A leg of the way up runs again only if the way down needs it.
        cdef Py_ssize_t position = 0, size = 1
        cdef int32_t leg
        cdef Node* tail
        cdef Node* head
        self.queue[0] = root
        self.nodes[root].cursor = root
        while position < size:
            tail = self.nodes + self.queue[position]
            leg = tail.first_out
            while leg != NONE:
                head = self.nodes + self.head[leg]
                if head.root == root and head.cursor == NONE:
                    head.cursor = root
                    self.queue[size] = self.head[leg]
                    size += 1
                    self.emit_leg(leg)
                elif head.root == root and (leg != tail.up_leg or self.returns):
                    self.emit_leg(leg)
                leg = self.legs[leg].next_out
            position += 1
            listen_at(position)
        return 0


def find_uses(const int32_t[:, ::1] steps, int32_t[:, ::1] uses):
    """Fill the rows of `uses` with each cell's first read, last read and last write."""
    cdef Py_ssize_t step, count = steps.shape[0]
    cdef int32_t[::1] first_read = uses[0], last_read = uses[1], last_write = uses[2]
    cdef int32_t tail, head
    uses[0, :] = count
    uses[1:, :] = NONE
    with nogil:
        for step in range(count):
            tail, head = steps[step, 0], steps[step, 1]
            if last_read[tail] == NONE:
                first_read[tail] = step
            last_read[tail] = last_write[head] = step
