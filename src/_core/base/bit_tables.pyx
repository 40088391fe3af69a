"""Tables of packed bits, low bit first."""

from libc.stdint cimport int64_t, uint8_t, uint64_t

from journeys._core.base.bitsets cimport count_in_bytes
from journeys._core.base.signals cimport listen

cdef enum:
    STRIP = 32  # Bytes of each output row that are written together, to stay in the cache.


def count_rows(const uint8_t[:, ::1] bits, int64_t[::1] out):
    """Fill `out` with the number of ones in each row."""
    cdef Py_ssize_t row
    if out.shape[0] != bits.shape[0]:
        raise ValueError("out must have an entry for each row")
    with nogil:
        for row in range(bits.shape[0]):
            out[row] = count_in_bytes(&bits[row, 0], bits.shape[1])


def transpose(const uint8_t[:, ::1] bits, uint8_t[:, ::1] out):
    """Fill `out`, which must be all zeros, with a row for each of the first columns of `bits`."""
    cdef Py_ssize_t rows = bits.shape[0], columns = out.shape[0], strip, down, across, place
    cdef Py_ssize_t height = (rows + 7) // 8, width = (columns + 7) // 8
    cdef uint64_t square
    if out.shape[1] < height or bits.shape[1] < width:
        raise ValueError("out must have a bit for each row, and at most a row for each column")
    for strip in range((height + STRIP - 1) // STRIP):
        with nogil:
            listen()
            for across in range(width):
                for down in range(STRIP * strip, min(STRIP * (strip + 1), height)):
                    square = 0
                    for place in range(min(8, rows - 8 * down)):
                        square |= <uint64_t> bits[8 * down + place, across] << 8 * place
                    if square:
                        square = flipped(square)
                        for place in range(min(8, columns - 8 * across)):
                            out[8 * across + place, down] = <uint8_t> (square >> 8 * place)


cdef inline uint64_t flipped(uint64_t square) noexcept nogil:
    # Eight by eight bits, mirrored in their diagonal.
    square = exchanged(square, 0x00AA00AA00AA00AAULL, 7)
    square = exchanged(square, 0x0000CCCC0000CCCCULL, 14)
    return exchanged(square, 0x00000000F0F0F0F0ULL, 28)


cdef inline uint64_t exchanged(uint64_t word, uint64_t mask, int distance) noexcept nogil:
    cdef uint64_t differing = (word ^ word >> distance) & mask
    return word ^ differing ^ differing << distance
