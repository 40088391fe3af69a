# Sets of vertices as words of bits, low bit first, and graphs as one such set for each vertex.

from libc.stdint cimport int32_t, int64_t, uint8_t, uint64_t

from journeys._core.base.types cimport NONE

ctypedef uint64_t Word

cdef extern from "base/bitsets.h" nogil:
    int lowest_bit(Word word)
    int highest_bit(Word word)
    int64_t count_in_bytes(const uint8_t* bytes, Py_ssize_t size)
    int32_t count_common(const Word* some, const Word* others, Py_ssize_t words)

cdef enum:
    WORDS_A_TURN = 1 << 22  # A search hands control back after some milliseconds.

# Undirected. A row holds its own vertex, so a vertex conflicts with exactly those that it lacks.
cdef struct BitGraph:
    const Word* rows
    Py_ssize_t words
    int32_t count


cdef inline BitGraph graph_of(const Word[:, ::1] rows) except *:
    if not rows.shape[0] or rows.shape[1] != (rows.shape[0] + 63) // 64:
        raise ValueError("rows must be a square of bits, and not an empty one")
    return BitGraph(&rows[0, 0], rows.shape[1], rows.shape[0])


cdef inline const Word* row_of(const BitGraph* graph, int32_t vertex) noexcept nogil:
    return graph.rows + vertex * graph.words


cdef inline bint has(const Word* members, int32_t vertex) noexcept nogil:
    return members[vertex >> 6] >> (vertex & 63) & 1


cdef inline void add(Word* members, int32_t vertex) noexcept nogil:
    members[vertex >> 6] |= (<Word> 1) << (vertex & 63)


cdef inline void drop(Word* members, int32_t vertex) noexcept nogil:
    members[vertex >> 6] &= ~((<Word> 1) << (vertex & 63))


cdef inline void intersect(
    Word* out, const Word* some, const Word* others, Py_ssize_t words
) noexcept nogil:
    cdef Py_ssize_t word
    for word in range(words):
        out[word] = some[word] & others[word]


cdef inline int32_t list_members(
    const Word* members, Py_ssize_t words, int32_t* out
) noexcept nogil:
    cdef Py_ssize_t word
    cdef int32_t count = 0
    cdef Word left
    for word in range(words):
        left = members[word]
        while left:
            out[count] = 64 * word + lowest_bit(left)
            count += 1
            left &= left - 1
    return count


cdef inline int32_t first_member(const Word* members) noexcept nogil:
    # There must be one.
    cdef Py_ssize_t word = 0
    while not members[word]:
        word += 1
    return 64 * word + lowest_bit(members[word])


cdef inline int32_t first_outside(
    const Word* members, const Word* row, Py_ssize_t words, int32_t after
) noexcept nogil:
    # The first member that `row` lacks. There must be none up to `after`, which may be NONE.
    cdef Py_ssize_t word
    for word in range((after + 1) >> 6, words):
        if members[word] & ~row[word]:
            return 64 * word + lowest_bit(members[word] & ~row[word])
    return NONE
