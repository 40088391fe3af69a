"""Maximal cliques, one at a time: Bron and Kerbosch's search with Tomita's pivot, on bitsets.

A vertex stands for a run of nodes with equal neighbourhoods. The graphs are nearly complete, so a
step takes in at once every candidate that conflicts with no other. The stack is explicit, which
lets the search stop after any step and go on later.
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
    first_outside,
    graph_of,
    intersect,
    list_members,
    row_of,
)
from journeys._core.base.memory cimport allocate, reserve
from journeys._core.base.types cimport NONE

cdef struct Level:
    int32_t size  # The nodes in the clique so far.
    int32_t pivot  # Only the candidates that conflict with it are tried. NONE until it is chosen.
    bint pivot_waits  # Whether the pivot is a candidate that has yet to be tried itself.


cdef class CliqueStream:
    """The maximal cliques with `min_size` nodes or more.

    Vertex v stands for the nodes from `first[v]` to `first[v + 1]`.
    """

    cdef const Word[:, ::1] rows
    cdef const int32_t[::1] first
    cdef BitGraph graph
    cdef int32_t min_size
    cdef Level* levels
    cdef Word* sets  # For each level: the candidates, then the vertices already tried.
    cdef Py_ssize_t depth, set_room, work
    cdef int32_t* clique  # Nodes.
    cdef int32_t* listed
    cdef int32_t* spare  # By vertex, for `may_reach_size`.
    cdef Word* unpaired

    def __cinit__(self, const Word[:, ::1] rows, const int32_t[::1] first, int32_t min_size):
        cdef int32_t vertex
        self.rows, self.first, self.min_size = rows, first, min_size
        self.graph = graph_of(rows)
        cdef Py_ssize_t count = self.graph.count, words = self.graph.words
        if first.shape[0] != count + 1:
            raise ValueError("first must have an entry for each vertex, and one more")
        self.levels = <Level*> allocate(count + 1, sizeof(Level))
        self.clique = <int32_t*> allocate(first[count], sizeof(int32_t))
        self.listed = <int32_t*> allocate(count, sizeof(int32_t))
        self.spare = <int32_t*> allocate(count, sizeof(int32_t))
        self.unpaired = <Word*> allocate(words, sizeof(Word))
        reserve(&self.sets, &self.set_room, 2 * words, sizeof(Word))
        memset(self.sets, 0, 2 * words * sizeof(Word))
        for vertex in range(count):
            add(self.sets, vertex)
        self.levels[0] = Level(0, NONE, False)

    def __dealloc__(self):
        free(self.levels)
        free(self.sets)
        free(self.clique)
        free(self.listed)
        free(self.spare)
        free(self.unpaired)

    @property
    def finished(self):
        """Whether every clique has been given out."""
        return self.depth < 0

    def advance(self):
        """Search for a moment. Returns the int32 nodes of the next clique, or no bytes."""
        cdef int32_t size = 0
        self.work = 0
        with nogil:
            while self.depth >= 0 and not size and self.work < WORDS_A_TURN:
                self.work += self.graph.words + 16
                if self.levels[self.depth].pivot == NONE:
                    size = self.enter()
                else:
                    self.branch()
        return (<char*> self.clique)[:size * sizeof(int32_t)]

    cdef int32_t enter(self) noexcept nogil:
        # Chooses the level's pivot, or leaves it. Returns the size of a clique that ends here.
        cdef Py_ssize_t words = self.graph.words
        cdef Level* level = self.levels + self.depth
        cdef Word* candidates = self.sets + 2 * words * self.depth
        cdef Word* tried = candidates + words
        cdef int32_t count = list_members(candidates, words, self.listed)
        cdef int32_t place, vertex, conflicts, fewest = count + 1, taken = 0, dropped = 0
        cdef int32_t surplus = level.size - self.min_size  # If every candidate could be taken.
        self.work += words * count
        for place in range(count):
            surplus += self.nodes_of(self.listed[place])
        for place in range(count):
            vertex = self.listed[place]
            conflicts = count - taken - dropped
            conflicts -= count_common(candidates, row_of(&self.graph, vertex), words)
            if conflicts > surplus:
                drop(candidates, vertex)
                surplus -= self.nodes_of(vertex)
                dropped += 1
            elif not conflicts:
                self.take(level, vertex)
                drop(candidates, vertex)
                intersect(tried, tried, row_of(&self.graph, vertex), words)
                taken += 1
            elif conflicts + 1 < fewest:
                level.pivot, level.pivot_waits, fewest = vertex, True, conflicts + 1
        if dropped:  # The level is entered again, with fewer candidates.
            level.pivot = NONE
            return 0
        count -= taken
        for place in range(list_members(tried, words, self.listed)):
            vertex = self.listed[place]
            conflicts = count - count_common(candidates, row_of(&self.graph, vertex), words)
            self.work += words
            if not conflicts:  # It would extend every clique from here on.
                self.depth -= 1
                return 0
            if conflicts < fewest:
                level.pivot, level.pivot_waits, fewest = vertex, False, conflicts
        if count and self.may_reach_size(candidates, self.min_size - level.size):
            return 0
        self.depth -= 1
        return level.size if not count and level.size >= self.min_size else 0

    cdef int branch(self) except -1 nogil:
        cdef Py_ssize_t words = self.graph.words
        cdef Level* level = self.levels + self.depth
        reserve(&self.sets, &self.set_room, 2 * words * (self.depth + 2), sizeof(Word))
        cdef Word* candidates = self.sets + 2 * words * self.depth
        cdef int32_t vertex = level.pivot
        if not level.pivot_waits:
            vertex = first_outside(candidates, row_of(&self.graph, vertex), words, NONE)
        level.pivot_waits = False
        if vertex == NONE:
            self.depth -= 1
            return 0
        drop(candidates, vertex)
        intersect(candidates + 2 * words, candidates, row_of(&self.graph, vertex), words)
        intersect(candidates + 3 * words, candidates + words, row_of(&self.graph, vertex), words)
        add(candidates + words, vertex)
        level[1] = Level(level.size, NONE, False)
        self.take(level + 1, vertex)
        self.depth += 1
        return 0

    cdef inline int32_t nodes_of(self, int32_t vertex) noexcept nogil:
        return self.first[vertex + 1] - self.first[vertex]

    cdef inline void take(self, Level* level, int32_t vertex) noexcept nogil:
        cdef int32_t node
        for node in range(self.first[vertex], self.first[vertex + 1]):
            self.clique[level.size] = node
            level.size += 1

    cdef bint may_reach_size(self, const Word* candidates, int32_t needed) noexcept nogil:
        # Pairs off conflicting nodes greedily: a clique has at most one of each pair.
        cdef Py_ssize_t words = self.graph.words
        cdef int32_t count, place, vertex, other, pairs, most = 0
        if needed <= 1:
            return True
        count = list_members(candidates, words, self.listed)
        memcpy(self.unpaired, candidates, words * sizeof(Word))
        for place in range(count):
            vertex = self.listed[place]
            self.spare[vertex] = self.nodes_of(vertex)
        for place in range(count):
            vertex = other = self.listed[place]
            most += self.spare[vertex]
            drop(self.unpaired, vertex)
            while self.spare[vertex] and most < needed:
                other = first_outside(self.unpaired, row_of(&self.graph, vertex), words, other)
                if other == NONE:
                    break
                pairs = min(self.spare[vertex], self.spare[other])
                self.spare[vertex] -= pairs
                self.spare[other] -= pairs
                if not self.spare[other]:
                    drop(self.unpaired, other)
        return most >= needed
