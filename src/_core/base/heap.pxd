# A 4-ary heap of nodes by time. A node is pushed again when it improves, and the caller skips the
# stale entry: that costs less than keeping every node's position.

from libc.stdint cimport int32_t, int64_t

from journeys._core.base.memory cimport reserve

cdef struct Entry:
    int64_t time
    int32_t node

cdef struct Heap:
    Entry* entries
    Py_ssize_t count
    Py_ssize_t room


cdef inline int push(Heap* heap, int64_t time, int32_t node) except -1 nogil:
    cdef Py_ssize_t hole = heap.count, parent
    reserve(&heap.entries, &heap.room, hole + 1, sizeof(Entry))
    cdef Entry* entries = heap.entries
    heap.count += 1
    while hole > 0:
        parent = (hole - 1) >> 2
        if entries[parent].time <= time:
            break
        entries[hole] = entries[parent]
        hole = parent
    entries[hole].time = time
    entries[hole].node = node
    return 0


cdef inline Entry pop(Heap* heap) noexcept nogil:
    cdef Entry* entries = heap.entries
    cdef Py_ssize_t count = heap.count - 1, hole = 0, child = 1, left, right
    cdef Entry top = entries[0], moved = entries[count]
    heap.count = count
    while child < count:
        if child + 4 <= count:
            left = child + (entries[child + 1].time < entries[child].time)
            right = child + 2 + (entries[child + 3].time < entries[child + 2].time)
            left += (right - left) * (entries[right].time < entries[left].time)
        else:
            left = child
            for right in range(child + 1, count):
                if entries[right].time < entries[left].time:
                    left = right
        if entries[left].time >= moved.time:
            break
        entries[hole] = entries[left]
        hole = left
        child = 4 * hole + 1
    entries[hole] = moved
    return top
