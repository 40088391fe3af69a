"""A largest clique, by branching, reducing and bounding on bitsets.

Mutual reachability is close to an interval graph: two nodes conflict when one falls silent before
the other begins. Among the neighbours of a vertex of least degree the conflicts are then nearly
bipartite, early against late, and the crown of conflicts.pxd settles most of them without a branch.
A greedy colouring bounds the sets with many conflicts, where a matching says little.
"""

from libc.stdint cimport int32_t
from libc.stdlib cimport free
from libc.string cimport memcpy, memset

from journeys._core.base.bitsets cimport (
    WORDS_A_TURN,
    BitGraph,
    Word,
    add,
    count_common,
    drop,
    first_member,
    first_outside,
    graph_of,
    has,
    highest_bit,
    intersect,
    list_members,
    row_of,
)
from journeys._core.base.memory cimport allocate, reserve
from journeys._core.base.types cimport NONE
from journeys._core.cliques.conflicts cimport Matching, enlarge, restrict

cdef enum:
    PEELED_SHARE = 64  # The first guess drops one candidate in so many at each step.
    SPARSE = 8  # A vertex is sparse if at most one candidate in so many is its neighbour.

cdef struct Level:
    int32_t size  # The vertices in the clique so far.
    int32_t bound  # No clique that is still to be found here is larger.
    int32_t hurried  # How many more branches to take before the candidates are looked at again.


cdef class LargestClique:
    """A search that may stop after any step. Vertices should come by rising degree."""

    cdef const Word[:, ::1] rows
    cdef BitGraph graph
    cdef Matching matching
    cdef Level* levels
    cdef Word* sets  # The candidates of each level.
    cdef Py_ssize_t depth, set_room, work
    cdef bint guessing
    cdef int32_t* integers  # The memory of the arrays by vertex.
    cdef Word* scratch
    cdef int32_t* clique
    cdef int32_t* record
    cdef int32_t* listed  # The candidates, `count` of them.
    cdef int32_t* degree  # By vertex: its neighbours among the candidates, itself included.
    cdef int32_t count, to_beat

    def __cinit__(self, const Word[:, ::1] rows):
        self.rows, self.graph = rows, graph_of(rows)
        cdef Py_ssize_t count = self.graph.count, words = self.graph.words
        self.levels = <Level*> allocate(count + 2, sizeof(Level))
        self.scratch = <Word*> allocate(4 * words, sizeof(Word))
        self.integers = <int32_t*> allocate(8 * count, sizeof(int32_t))
        memset(self.integers, NONE, 8 * count * sizeof(int32_t))
        cdef int32_t* at = self.integers
        self.clique, self.record = at, at + count
        self.listed, self.degree = at + 2 * count, at + 3 * count
        at += 4 * count
        self.matching = Matching(
            at, at + count, at + 2 * count, at + 3 * count,
            self.scratch + 2 * words, self.scratch + 3 * words, 0, 0,
        )
        reserve(&self.sets, &self.set_room, 2 * words, sizeof(Word))
        memset(self.sets, 0, words * sizeof(Word))
        for vertex in range(count):
            add(self.sets, vertex)
        self.levels[0] = Level(0, count, 0)
        self.guessing = True
        self.keep_record(0)

    def __dealloc__(self):
        free(self.levels)
        free(self.sets)
        free(self.integers)
        free(self.scratch)

    def advance(self):
        """Search for a moment. Returns whether there is more to do."""
        self.work = 0
        with nogil:
            while self.depth >= 0 and self.work < WORDS_A_TURN:
                self.step()
        return self.depth >= 0

    @property
    def best(self):
        """The int32 vertices of the largest clique so far, which is maximal."""
        return (<char*> self.record)[:self.to_beat * sizeof(int32_t)]

    @property
    def upper_bound(self):
        """No clique is larger."""
        return max(self.to_beat, self.levels[0].bound if self.depth >= 0 else 0)

    cdef int step(self) except -1 nogil:
        cdef Py_ssize_t words = self.graph.words
        reserve(&self.sets, &self.set_room, words * (self.depth + 2), sizeof(Word))
        cdef Word* candidates = self.sets + words * self.depth
        cdef Level* level = self.levels + self.depth
        if level.hurried:
            level.hurried -= 1
            self.descend(level, candidates, first_member(candidates))
            return 0
        self.count = list_members(candidates, words, self.listed)
        self.work += (self.count + 1) * (words + 8)
        level.bound = min(level.bound, level.size + self.count)
        if not self.count and level.size > self.to_beat:
            self.keep_record(level.size)
        if level.bound <= self.to_beat:
            self.guessing &= self.depth == 0
            self.depth -= 1
        elif self.reduce_by_degree(level, candidates) or self.reduce_by_bounds(level, candidates):
            pass
        elif self.guessing and self.depth:
            self.peel(candidates)
        else:
            self.branch(level, candidates)
        return 0

    cdef void keep_record(self, int32_t size) noexcept nogil:
        # Keeps the clique so far, and adds what fits, from the highest degree down.
        cdef Py_ssize_t words = self.graph.words
        cdef Word* fitting = self.scratch
        cdef int32_t place, vertex
        memset(fitting, 0xFF, words * sizeof(Word))
        for place in range(size):
            vertex = self.record[place] = self.clique[place]
            intersect(fitting, fitting, row_of(&self.graph, vertex), words)
            drop(fitting, vertex)
        for vertex in range(self.graph.count - 1, -1, -1):
            if has(fitting, vertex):
                intersect(fitting, fitting, row_of(&self.graph, vertex), words)
                self.record[size] = vertex
                size += 1
        self.to_beat = size

    cdef bint reduce_by_bounds(self, Level* level, Word* candidates) noexcept nogil:
        # Like the two below, returns whether the level is to be looked at afresh.
        cdef int32_t colours = self.count_colours(candidates)
        level.bound = min(level.bound, level.size + colours)
        if level.bound <= self.to_beat:
            return True
        # A matching is slow to find among many conflicts, and never rules out more than half.
        return 2 * colours > self.count and self.reduce_by_matching(level, candidates)

    cdef bint reduce_by_matching(self, Level* level, Word* candidates) noexcept nogil:
        cdef Matching* matching = &self.matching
        cdef int32_t place, most = level.size + self.count
        restrict(matching, &self.graph, candidates, self.listed, self.count)
        while most - (matching.pairs + 1) // 2 > self.to_beat:
            if not enlarge(matching, &self.graph, candidates, self.listed, self.count):
                break
            self.work += matching.queued * self.graph.words
            if self.work >= WORDS_A_TURN:  # The next step goes on from these pairs.
                return True
        level.bound = min(level.bound, most - (matching.pairs + 1) // 2)
        if level.bound <= self.to_beat:
            return True
        memcpy(candidates, matching.unseen, self.graph.words * sizeof(Word))
        for place in range(matching.queued):
            self.take(level, candidates, matching.queue[place])
        return matching.queued

    cdef bint reduce_by_degree(self, Level* level, Word* candidates) noexcept nogil:
        # Drops the candidates with too few neighbours, and takes those with at most one conflict.
        cdef int32_t place, vertex, left = self.count
        for place in range(self.count):
            vertex = self.listed[place]
            if not has(candidates, vertex):
                continue
            self.degree[vertex] = count_common(
                candidates, row_of(&self.graph, vertex), self.graph.words
            )
            if level.size + self.degree[vertex] <= self.to_beat:
                drop(candidates, vertex)
                left -= 1
            elif self.degree[vertex] + 1 >= left:
                intersect(candidates, candidates, row_of(&self.graph, vertex), self.graph.words)
                self.take(level, candidates, vertex)
                left = self.degree[vertex] - 1
        return left < self.count

    cdef int32_t count_colours(self, const Word* candidates) noexcept nogil:
        # A colour is a set of candidates that all conflict, so a clique has at most one of each.
        cdef Py_ssize_t word, later, words = self.graph.words
        cdef Word* uncoloured = self.scratch
        cdef Word* fitting = self.scratch + words
        cdef const Word* row
        cdef int32_t place, vertex, colours = 0
        memcpy(uncoloured, candidates, words * sizeof(Word))
        for place in range(self.count - 1, -1, -1):
            vertex = self.listed[place]
            if not has(uncoloured, vertex):
                continue
            colours += 1
            memcpy(fitting, uncoloured, words * sizeof(Word))
            word = vertex >> 6
            while word >= 0:
                drop(uncoloured, vertex)
                row = row_of(&self.graph, vertex)
                for later in range(word + 1):
                    fitting[later] &= ~row[later]
                while word >= 0 and not fitting[word]:
                    word -= 1
                if word >= 0:
                    vertex = 64 * word + highest_bit(fitting[word])
        return colours

    cdef int32_t weakest(self, const Word* candidates) noexcept nogil:
        cdef int32_t place, vertex, found = NONE
        for place in range(self.count):
            vertex = self.listed[place]
            if has(candidates, vertex) and (
                found == NONE or self.degree[vertex] < self.degree[found]
            ):
                found = vertex
        return found

    cdef void peel(self, Word* candidates) noexcept nogil:
        for _ in range(self.count // PEELED_SHARE + 1):
            drop(candidates, self.weakest(candidates))

    cdef void branch(self, Level* level, Word* candidates) noexcept nogil:
        # The next level has the cliques with the weakest vertex, and this one keeps the others.
        cdef Py_ssize_t words = self.graph.words
        cdef Word* within = candidates + words
        cdef int32_t place, other, vertex = self.weakest(candidates)
        if self.guessing:
            level[1] = level[0]
            self.depth += 1
            memcpy(within, candidates, words * sizeof(Word))
            return
        self.descend(level, candidates, vertex)
        # Such a branch costs far less than looking at all the candidates.
        if self.degree[vertex] <= self.count // SPARSE:
            level.hurried = self.count // SPARSE
        # A twin of the vertex is in no maximal clique without it.
        for place in range(self.count):
            other = self.listed[place]
            if self.degree[other] == self.degree[vertex] and has(within, other) and (
                first_outside(within, row_of(&self.graph, other), words, NONE) == NONE
            ):
                drop(candidates, other)

    cdef void descend(self, Level* level, Word* candidates, int32_t vertex) noexcept nogil:
        cdef Py_ssize_t words = self.graph.words
        drop(candidates, vertex)
        intersect(candidates + words, candidates, row_of(&self.graph, vertex), words)
        level[1] = Level(level.size + 1, level.bound, 0)
        self.clique[level.size] = vertex
        self.depth += 1

    cdef inline void take(self, Level* level, Word* candidates, int32_t vertex) noexcept nogil:
        drop(candidates, vertex)
        self.clique[level.size] = vertex
        level.size += 1
