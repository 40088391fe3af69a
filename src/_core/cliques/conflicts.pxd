# A largest matching among the conflicts of some vertices, in which each vertex appears twice: once
# on the left and once on the right. It solves the linear relaxation of the largest clique
# (Nemhauser and Trotter). It is kept from one set to the next, since few pairs need mending.

from libc.stdint cimport int32_t
from libc.string cimport memcpy

from journeys._core.base.bitsets cimport BitGraph, Word, drop, first_outside, has, row_of
from journeys._core.base.types cimport NONE

cdef struct Matching:
    int32_t* right_of  # By left vertex, or NONE.
    int32_t* left_of  # By right vertex, for those that are not in `single`.
    int32_t* parent  # By right vertex: the left one from which it was seen.
    int32_t* queue
    Word* single  # Right vertices without a partner.
    Word* unseen  # Right vertices that the last round did not reach.
    int32_t queued  # How many left vertices it reached.
    int32_t pairs


cdef inline void restrict(
    Matching* matching, const BitGraph* graph, const Word* members, const int32_t* listed,
    int32_t count
) noexcept nogil:
    # Keeps the pairs that lie among the members.
    cdef int32_t place, left, right
    memcpy(matching.single, members, graph.words * sizeof(Word))
    matching.pairs = 0
    for place in range(count):
        left = listed[place]
        right = matching.right_of[left]
        if right != NONE and has(matching.single, right):
            drop(matching.single, right)
            matching.left_of[right] = left
            matching.pairs += 1
        else:
            matching.right_of[left] = NONE


cdef inline bint enlarge(
    Matching* matching, const BitGraph* graph, const Word* members, const int32_t* listed,
    int32_t count
) noexcept nogil:
    # One round of searches for augmenting paths, which share what they have seen. If it finds none,
    # the queue holds a crown: part of some largest clique, in conflict with all that was seen.
    cdef int32_t place, before = matching.pairs
    memcpy(matching.unseen, members, graph.words * sizeof(Word))
    matching.queued = 0
    for place in range(count):
        if matching.right_of[listed[place]] == NONE:
            augment(matching, graph, listed[place])
    return matching.pairs > before


cdef inline void augment(Matching* matching, const BitGraph* graph, int32_t left) noexcept nogil:
    cdef int32_t right, head = matching.queued
    cdef const Word* row
    if pair_off(matching, graph, left):
        return
    while head < matching.queued:
        left = matching.queue[head]
        head += 1
        row = row_of(graph, left)
        right = first_outside(matching.unseen, row, graph.words, NONE)
        while right != NONE:
            drop(matching.unseen, right)
            matching.parent[right] = left
            if pair_off(matching, graph, matching.left_of[right]):
                return
            right = first_outside(matching.unseen, row, graph.words, right)


cdef inline bint pair_off(Matching* matching, const BitGraph* graph, int32_t left) noexcept nogil:
    # Ends the path at a single vertex and flips it, or else queues `left`.
    cdef int32_t right = first_outside(matching.single, row_of(graph, left), graph.words, NONE)
    if right == NONE:
        matching.queue[matching.queued] = left
        matching.queued += 1
        return False
    drop(matching.single, right)
    drop(matching.unseen, right)
    matching.pairs += 1
    while True:
        matching.left_of[right] = left
        right, matching.right_of[left] = matching.right_of[left], right
        if right == NONE:
            return True
        left = matching.parent[right]
