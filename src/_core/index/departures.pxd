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
