from libc.stdint cimport int32_t, int64_t

from journeys._core.index.indexes cimport Index

cdef struct Departure:
    int64_t first
    int64_t last
    int64_t delay
    int32_t head
    int32_t onward  # The head's first window that opens when this one first arrives, or later.


cdef class DepartureIndex(Index):
    cdef const int32_t* first_window
    cdef const Departure* windows
    cdef Py_ssize_t count


cdef inline int32_t first_opening(
    const Departure* windows, const int32_t* first_window, int32_t node, int64_t time
) noexcept nogil:
    # The node's first window that opens at `time` or later, or else the end of its windows.
    cdef int32_t middle, begin = first_window[node], end = first_window[node + 1]
    while begin < end:
        middle = begin + (end - begin) // 2
        if windows[middle].first < time:
            begin = middle + 1
        else:
            end = middle
    return begin
