# What is under way in a sweep over a timeline: parcels of one size, by their time of arrival.
#
# Legs with the least delay arrive in the order in which they leave, so they need only a queue. That
# is all that most graphs of contacts have, and makes a chain of zero delays run breadth first.
# Other legs go on a wheel, and whatever is further ahead on a heap.

from libc.stdint cimport INT32_MAX, int32_t, int64_t
from libc.stdlib cimport free
from libc.string cimport memmove

from journeys._core.base.heap cimport Entry, Heap, pop, push
from journeys._core.base.memory cimport reserve
from journeys._core.base.types cimport NONE, UNREACHED
from journeys._core.base.wheel cimport (
    Wheel, add_to_wheel, clear_wheel, is_in_reach, take_from_wheel,
)
from journeys._core.index.timeline cimport Timeline

cdef struct Agenda:
    Heap heap  # In place of a node, an entry has the number of a parcel.
    Wheel wheel
    Entry* queue
    Py_ssize_t front
    Py_ssize_t back
    Py_ssize_t queue_room
    int64_t least_delay
    char* block
    size_t offset  # Of the parcels in the block, so that they begin with a cache line.
    char* parcels
    size_t parcel_size
    Py_ssize_t parcel_count
    Py_ssize_t byte_room
    int32_t spare  # A parcel that is not in use. Its first bytes name the next.


cdef inline void clear_agenda(
    Agenda* agenda, const Timeline* timeline, size_t parcel_size
) noexcept nogil:
    agenda.heap.count = agenda.front = agenda.back = agenda.parcel_count = 0
    agenda.least_delay, agenda.parcel_size, agenda.spare = timeline.least_delay, parcel_size, NONE
    clear_wheel(&agenda.wheel, timeline.greatest_delay)


cdef inline void free_agenda(Agenda* agenda) noexcept nogil:
    free(agenda.heap.entries)
    free(agenda.wheel.links)
    free(agenda.queue)
    free(agenda.block)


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
    cdef size_t size = agenda.parcel_count * agenda.parcel_size
    cdef size_t offset = agenda.offset
    reserve(&agenda.block, &agenda.byte_room, size + agenda.parcel_size + 64, 1)
    agenda.offset = -<size_t> agenda.block & 63
    agenda.parcels = agenda.block + agenda.offset
    if agenda.offset != offset:
        memmove(agenda.parcels, agenda.block + offset, size)
    agenda.parcel_count += 1
    return agenda.parcel_count - 1


cdef inline void drop_parcel(Agenda* agenda, int32_t parcel) noexcept nogil:
    (<int32_t*> parcel_at(agenda, parcel))[0] = agenda.spare
    agenda.spare = parcel


cdef inline int schedule(Agenda* agenda, int64_t now, int64_t time, int32_t item) except -1 nogil:
    if is_in_reach(&agenda.wheel, now, time):
        return add_to_wheel(&agenda.wheel, time, item)
    return push(&agenda.heap, time, item)


cdef inline int post(Agenda* agenda, int64_t now, int64_t delay, int32_t parcel) except -1 nogil:
    if delay != agenda.least_delay:
        return schedule(agenda, now, now + delay, parcel)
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
    due = min(due, agenda.wheel.due)
    return min(due, agenda.queue[agenda.front].time) if agenda.front < agenda.back else due


cdef inline int take_due(Agenda* agenda, Entry* taken) except -1 nogil:
    cdef int64_t due = next_due(agenda)
    if agenda.wheel.due == due:
        return take_from_wheel(&agenda.wheel, taken, &agenda.heap)
    if agenda.heap.count and agenda.heap.entries[0].time == due:
        taken[0] = pop(&agenda.heap)
    else:
        taken[0] = agenda.queue[agenda.front]
        agenda.front += 1
    return 0


cdef inline int64_t due_after(int64_t due, int64_t opening, int64_t delay) noexcept nogil:
    # Until when a sweep goes on opening windows, once one of them has carried something. All the
    # windows of one moment open before a zero delay is followed, so that they share that work.
    return min(due, opening + max(delay, 1))
