"""Sets of nodes of which none lies inside another."""

from libc.stdint cimport int32_t
from libc.stdlib cimport free
from libc.string cimport memcpy, memset

from journeys._core.base.bitsets cimport Word, add, first_outside, list_members
from journeys._core.base.memory cimport allocate, reserve
from journeys._core.base.types cimport NONE

cdef struct Entry:
    int32_t size
    bint settled


cdef class Cover:
    """Each set either waits to be taken out, or is settled and stays."""

    cdef Py_ssize_t nodes, words, count, set_room, entry_room
    cdef Word* sets
    cdef Entry* entries
    cdef Word* newcomer
    cdef int32_t* listed

    def __cinit__(self, int32_t nodes):
        self.nodes, self.words = nodes, nodes // 64 + 1
        self.newcomer = <Word*> allocate(self.words, sizeof(Word))
        self.listed = <int32_t*> allocate(nodes, sizeof(int32_t))

    def __dealloc__(self):
        free(self.sets)
        free(self.entries)
        free(self.newcomer)
        free(self.listed)

    def add(self, const int32_t[::1] members, bint settled):
        """Add a set of distinct nodes in place of its subsets, unless it lies inside another."""
        cdef Py_ssize_t place, size = members.shape[0]
        memset(self.newcomer, 0, self.words * sizeof(Word))
        for place in range(size):
            if not 0 <= members[place] < self.nodes:
                raise ValueError("members must be nodes")
            add(self.newcomer, members[place])
        with nogil:
            self.insert(Entry(size, settled))

    def pop(self):
        """Take out a largest set that waits. Returns its int32 nodes, or no bytes."""
        cdef Py_ssize_t place, size, found = NONE
        for place in range(self.count):
            if not self.entries[place].settled and (
                found == NONE or self.entries[place].size > self.entries[found].size
            ):
                found = place
        if found == NONE:
            return b""
        size = list_members(self.sets + found * self.words, self.words, self.listed)
        self.remove(found)
        return (<char*> self.listed)[:size * sizeof(int32_t)]

    cdef int insert(self, Entry entry) except -1 nogil:
        cdef Py_ssize_t place, words = self.words
        cdef const Word* other
        # Newest first, since a set is most like those that were found just before it.
        for place in range(self.count - 1, -1, -1):
            other = self.sets + place * words
            if self.entries[place].size >= entry.size:
                if first_outside(self.newcomer, other, words, NONE) == NONE:
                    return 0
            elif first_outside(other, self.newcomer, words, NONE) == NONE:
                self.remove(place)
        reserve(&self.sets, &self.set_room, (self.count + 1) * words, sizeof(Word))
        reserve(&self.entries, &self.entry_room, self.count + 1, sizeof(Entry))
        memcpy(self.sets + self.count * words, self.newcomer, words * sizeof(Word))
        self.entries[self.count] = entry
        self.count += 1
        return 0

    cdef void remove(self, Py_ssize_t place) noexcept nogil:
        cdef Py_ssize_t words = self.words
        self.count -= 1
        if place < self.count:
            self.entries[place] = self.entries[self.count]
            memcpy(self.sets + place * words, self.sets + self.count * words, words * sizeof(Word))
