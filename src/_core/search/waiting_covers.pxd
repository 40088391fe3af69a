# Sets of times, each a treap of runs that do not touch. All share one pool, and are named by roots.

from libc.stdint cimport int32_t, int64_t, uint32_t

from journeys._core.base.memory cimport reserve

cdef enum:
    EMPTY = 0

cdef struct Run:
    int64_t first
    int64_t last
    int64_t rank  # With which `last` was first added.
    int32_t earlier
    int32_t later

cdef struct Gap:
    int64_t first
    int64_t last

cdef struct Covers:
    Run* runs
    Py_ssize_t count, room  # The runs are numbered from 1.
    Gap* gaps  # What the last `cover` added, in order.
    Py_ssize_t gap_count, gap_room


cdef inline int cover(
    Covers* covers, int32_t* root, int64_t first, int64_t last, int64_t rank
) except -1 nogil:
    # Adds [first, last] to a set, as one run with all those that it touches.
    cdef int32_t earlier, touched, later, run
    cdef int64_t reached = first - 1
    reserve(&covers.runs, &covers.room, covers.count + 2, sizeof(Run))
    cdef Run* runs = covers.runs
    run = last_begun(runs, root[0], first)
    if run != EMPTY and runs[run].last >= first - 1:
        first = runs[run].first
    split(runs, root[0], first, &earlier, &later)
    split(runs, later, last + 2, &touched, &later)
    covers.gap_count = 0
    list_gaps(covers, touched, &reached)
    add_gap(covers, reached + 1, last)
    if reached >= last:
        last, rank = reached, runs[last_begun(runs, touched, reached)].rank
    covers.count += 1
    runs[covers.count] = Run(first, last, rank, EMPTY, EMPTY)
    root[0] = joined(runs, joined(runs, earlier, covers.count), later)
    return 0


cdef inline int32_t last_begun(const Run* runs, int32_t run, int64_t time) noexcept nogil:
    # The last run of a set that begins at `time` or before.
    cdef int32_t found = EMPTY
    while run != EMPTY:
        if time < runs[run].first:
            run = runs[run].earlier
        elif time <= runs[run].last:
            return run
        else:
            found, run = run, runs[run].later
    return found


cdef inline int list_gaps(Covers* covers, int32_t run, int64_t* reached) except -1 nogil:
    while run != EMPTY:
        list_gaps(covers, covers.runs[run].earlier, reached)
        add_gap(covers, reached[0] + 1, covers.runs[run].first - 1)
        reached[0] = covers.runs[run].last
        run = covers.runs[run].later
    return 0


cdef inline int add_gap(Covers* covers, int64_t first, int64_t last) except -1 nogil:
    if first <= last:
        reserve(&covers.gaps, &covers.gap_room, covers.gap_count + 1, sizeof(Gap))
        covers.gaps[covers.gap_count] = Gap(first, last)
        covers.gap_count += 1
    return 0


cdef inline void split(
    Run* runs, int32_t run, int64_t time, int32_t* earlier, int32_t* later
) noexcept nogil:
    # Into the runs that begin before `time`, and the rest.
    while run != EMPTY:
        if runs[run].first < time:
            earlier[0] = run
            earlier = &runs[run].later
            run = earlier[0]
        else:
            later[0] = run
            later = &runs[run].earlier
            run = later[0]
    earlier[0] = later[0] = EMPTY


cdef inline int32_t joined(Run* runs, int32_t earlier, int32_t later) noexcept nogil:
    if earlier == EMPTY or later == EMPTY:
        return later if earlier == EMPTY else earlier
    if priority(earlier) > priority(later):
        runs[earlier].later = joined(runs, runs[earlier].later, later)
        return earlier
    runs[later].earlier = joined(runs, earlier, runs[later].earlier)
    return later


cdef inline uint32_t priority(uint32_t run) noexcept nogil:
    run *= 0x9E3779B1U
    run = (run ^ (run >> 15)) * 0x85EBCA6BU
    return run ^ (run >> 13)
