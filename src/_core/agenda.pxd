# What is under way in a sweep over a timeline: parcels of one size, by their time of arrival.
#
# Legs with the least delay arrive in the order in which they leave, so they need only a queue. That
# spares most graphs of contacts the heap, and makes a chain of zero delays run breadth first.

from libc.stdint cimport INT32_MAX, int32_t, int64_t
from libc.stdlib cimport free
from libc.string cimport memmove

from basics cimport NONE, UNREACHED
from heap cimport Entry, Heap, pop, push
from memory cimport reserve

cdef struct Agenda:
    Heap heap  # In place of a node, an entry has the number of a parcel.
    Entry* queue
    Py_ssize_t front
    Py_ssize_t back
    Py_ssize_t queue_room
    int64_t least_delay
    char* parcels
    size_t parcel_size
    Py_ssize_t parcel_count
    Py_ssize_t byte_room
    int32_t spare  # A parcel that is not in use. Its first bytes name the next.


cdef inline void clear_agenda(
    Agenda* agenda, int64_t least_delay, size_t parcel_size
) noexcept nogil:
    agenda.heap.count = agenda.front = agenda.back = agenda.parcel_count = 0
    agenda.least_delay, agenda.parcel_size, agenda.spare = least_delay, parcel_size, NONE


cdef inline void free_agenda(Agenda* agenda) noexcept nogil:
    free(agenda.heap.entries)
    free(agenda.queue)
    free(agenda.parcels)


cdef inline void* parcel_at(const Agenda* agenda, int32_t parcel) noexcept nogil:
    return agenda.parcels + parcel * agenda.parcel_size


cdef inline int32_t new_parcel(Agenda* agenda) except -1 nogil:
    # This may move all parcels.
    cdef int32_t parcel = agenda.spare
    if parcel != NONE:
        agenda.spare = (<int32_t*> parcel_at(agenda, parcel))[0]
        return parcel
    if agenda.parcel_count == INT32_MAX:
        with gil:
            raise MemoryError("more than 2**31 legs are under way")
    reserve(&agenda.parcels, &agenda.byte_room, (agenda.parcel_count + 1) * agenda.parcel_size, 1)
    agenda.parcel_count += 1
    return agenda.parcel_count - 1


cdef inline void drop_parcel(Agenda* agenda, int32_t parcel) noexcept nogil:
    (<int32_t*> parcel_at(agenda, parcel))[0] = agenda.spare
    agenda.spare = parcel


cdef inline int post(Agenda* agenda, int64_t now, int64_t delay, int32_t parcel) except -1 nogil:
    if delay != agenda.least_delay:
        return push(&agenda.heap, now + delay, parcel)
    if agenda.back == agenda.queue_room:
        agenda.back -= agenda.front
        if agenda.front:
            memmove(agenda.queue, agenda.queue + agenda.front, agenda.back * sizeof(Entry))
        agenda.front = 0
        reserve(&agenda.queue, &agenda.queue_room, 2 * agenda.back + 256, sizeof(Entry))
    agenda.queue[agenda.back] = Entry(now + delay, parcel)
    agenda.back += 1
    return 0


cdef inline int64_t next_due(const Agenda* agenda) noexcept nogil:
    # UNREACHED if nothing is under way.
    cdef int64_t due = agenda.heap.entries[0].time if agenda.heap.count else UNREACHED
    return min(due, agenda.queue[agenda.front].time) if agenda.front < agenda.back else due


cdef inline Entry take_due(Agenda* agenda) noexcept nogil:
    if agenda.front == agenda.back or (
        agenda.heap.count and agenda.heap.entries[0].time <= agenda.queue[agenda.front].time
    ):
        return pop(&agenda.heap)
    agenda.front += 1
    return agenda.queue[agenda.front - 1]


cdef inline int64_t due_after(int64_t due, int64_t opening, int64_t delay) noexcept nogil:
    # Until when a sweep goes on opening windows, once one of them has carried something. All the
    # windows of one moment open before a zero delay is followed, so that they share that work.
    return min(due, opening + max(delay, 1))
