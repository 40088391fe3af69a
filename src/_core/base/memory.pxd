# Allocation that raises MemoryError, with or without the GIL.

from libc.stdlib cimport calloc, malloc, realloc


cdef inline void* checked(void* block) except NULL nogil:
    if block == NULL:
        with gil:
            raise MemoryError()
    return block


cdef inline void* allocate(Py_ssize_t count, size_t size) except NULL nogil:
    return checked(malloc((count + 1) * size))


cdef inline void* zeroed(Py_ssize_t count, size_t size) except NULL nogil:
    return checked(calloc(count + 1, size))


cdef inline int reserve(
    void* items, Py_ssize_t* room, Py_ssize_t count, size_t size
) except -1 nogil:
    # `items` is the address of the array's pointer, which stays valid if this fails.
    if count > room[0]:
        count = max(count + count // 2, 4)
        (<void**> items)[0] = checked(realloc((<void**> items)[0], count * size))
        room[0] = count
    return 0
