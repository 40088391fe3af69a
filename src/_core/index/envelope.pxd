# The lower envelope of two lists of windows (Bui-Xuan, Ferreira and Jarry, Algorithm 5). It merges
# classes of journeys, and removes the overtaken parts of an arc.
#
# In an envelope the windows are disjoint and sorted, and no moment of one is matched by waiting
# for a later one. Going backwards, all that matters of the later ones is their first arrival.

from libc.stdint cimport int64_t
from libc.string cimport memcpy, memmove

from journeys._core.base.memory cimport reserve
from journeys._core.base.signals cimport STEPS_UNHEARD, listen
from journeys._core.base.types cimport ENDLESS, UNREACHED, Window

cdef struct Windows:
    Window* items
    Py_ssize_t count
    Py_ssize_t room


cdef inline int make_room(Windows* windows, Py_ssize_t count) except -1 nogil:
    return reserve(&windows.items, &windows.room, count, sizeof(Window))


cdef inline int64_t useful_until(
    const Window* windows, Py_ssize_t* count, int64_t open_until, int64_t arrival_to_beat
) noexcept nogil:
    # The last departure of the list that is still of use. Drops the windows that have none.
    cdef int64_t last
    cdef const Window* window
    while count[0] > 0:
        window = windows + count[0] - 1
        last = min(window.last, open_until, arrival_to_beat - window.delay - 1)
        if last >= window.first:
            return last
        count[0] -= 1
    return -UNREACHED


cdef inline Window* lower_envelope(
    const Window* old, Py_ssize_t old_count, const Window* new, Py_ssize_t new_count, Windows* out
) except NULL nogil:
    # Writes the `out.count` windows that start at the pointer returned. `old` wins ties.
    # A window is cut in two at most once for each window of the other list.
    make_room(out, 2 * (old_count + new_count) + 1)
    cdef Window* end = out.items + out.room
    cdef Window* front = end
    cdef const Window* winner
    cdef const Window* rival
    cdef const Window* previous = NULL
    cdef bint old_is_faster, old_wins
    cdef int64_t open_until = ENDLESS, arrival_to_beat = UNREACHED
    cdef int64_t old_last, new_last, first, last
    while True:
        old_last = useful_until(old, &old_count, open_until, arrival_to_beat)
        new_last = useful_until(new, &new_count, open_until, arrival_to_beat)
        last = max(old_last, new_last)
        if old_count and new_count:
            winner, rival = old + old_count - 1, new + new_count - 1
            old_is_faster = winner.delay <= rival.delay
            old_wins = old_is_faster if old_last == new_last else old_last > new_last
            if not old_wins:
                winner, rival = rival, winner
            # The faster one holds through its rival, and the slower only until the rival's end.
            first = rival.first if old_wins == old_is_faster else min(old_last, new_last) + 1
            first = max(first, winner.first)
        elif old_count or new_count:
            winner = old + old_count - 1 if old_count else new + new_count - 1
            first = winner.first
        else:
            break
        if winner != previous or last != open_until:
            front -= 1
            front[0] = winner[0]
            front.last = last
        front.first = first
        if first <= -ENDLESS:
            break
        previous = winner
        open_until = first - 1
        arrival_to_beat = first + winner.delay
    out.count = end - front
    return front


cdef inline int append(Windows* windows, const Window* more, Py_ssize_t count) except -1 nogil:
    make_room(windows, windows.count + count + 1)
    memcpy(windows.items + windows.count, more, count * sizeof(Window))
    windows.count += count
    return 0


cdef inline int append_envelope(
    Windows* done, const Window* windows, Py_ssize_t count, Windows* scratch
) except -1 nogil:
    # The envelope of one or more windows in any order, by a merge sort.
    cdef Py_ssize_t left = done.count, right
    cdef const Window* merged
    if count == 1:
        return append(done, windows, 1)
    if count > STEPS_UNHEARD:
        listen()
    append_envelope(done, windows, count // 2, scratch)
    right = done.count
    append_envelope(done, windows + count // 2, count - count // 2, scratch)
    if precedes(done.items + right - 1, done.items + right):
        return 0
    merged = lower_envelope(
        done.items + left, right - left, done.items + right, done.count - right, scratch
    )
    done.count = left
    return append(done, merged, scratch.count)


cdef inline bint precedes(const Window* early, const Window* late) noexcept nogil:
    return early.last < late.first and early.last + early.delay < late.first + late.delay


cdef inline Py_ssize_t first_lasting(
    Windows classes, Py_ssize_t begin, int64_t time
) noexcept nogil:
    # The first class from `begin` on that lasts until `time`.
    cdef Py_ssize_t count = classes.count - begin, half
    if count == 0:
        return begin
    while count > 1:
        half = count >> 1
        begin += half if classes.items[begin + half - 1].last < time else 0
        count -= half
    return begin + (classes.items[begin].last < time)


cdef inline Py_ssize_t splice(
    Windows* known, Py_ssize_t begin, Windows new, Windows* scratch
) except -1 nogil:
    # Merges into the stretch of `known` that can change, and returns the work done. No window
    # before `begin` may last until the new ones.
    cdef Py_ssize_t end = first_lasting(known[0], begin, new.items[new.count - 1].last + 1)
    cdef Py_ssize_t tail
    cdef const Window* merged
    end = min(end + 1, known.count)
    tail = known.count - end
    while begin and not precedes(known.items + begin - 1, new.items):
        begin -= 1
    merged = lower_envelope(known.items + begin, end - begin, new.items, new.count, scratch)
    make_room(known, begin + scratch.count + tail)
    if begin + scratch.count != end:
        memmove(known.items + begin + scratch.count, known.items + end, tail * sizeof(Window))
    memcpy(known.items + begin, merged, scratch.count * sizeof(Window))
    known.count = begin + scratch.count + tail
    return scratch.count + tail // 16
