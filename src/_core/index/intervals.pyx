"""Loops over sorted groups of intervals, for building windows."""

from libc.stdint cimport int32_t, int64_t, uint8_t

from journeys._core.base.signals cimport listen_at
from journeys._core.base.types cimport first_at_least


def join_runs(const int64_t[::1] first, int64_t[::1] last, uint8_t[::1] opens):
    """Find the runs of intervals that touch or overlap.

    `opens` marks where each group begins, and afterwards where each run does. There, `last` becomes
    the end of the run.
    """
    cdef Py_ssize_t row, run = 0
    with nogil:
        for row in range(first.shape[0]):
            if opens[row] or first[row] > last[run] + 1:
                opens[row] = True
                run = row
            else:
                last[run] = max(last[run], last[row])


def search_groups(
    const int64_t[::1] values,
    const int64_t[::1] group_begin,
    const int32_t[::1] groups,
    const int64_t[::1] bounds,
    int64_t[::1] out,
):
    """For each bound, the first position in its group of sorted values that is not below it."""
    cdef Py_ssize_t row
    with nogil:
        for row in range(bounds.shape[0]):
            out[row] = first_at_least(
                &values[0], group_begin[groups[row]], group_begin[groups[row] + 1], bounds[row]
            )
            listen_at(row)


def first_come(const int64_t[::1] first, const int64_t[::1] last, uint8_t[::1] taken):
    """Mark, in order, each interval that shares no point with one marked before.

    The ends are ranks, from 0 to below twice the number of intervals. A Fenwick tree over the
    starts holds the latest end among those marked.
    """
    cdef Py_ssize_t row, place, size = 2 * first.shape[0]
    cdef int64_t reach
    cdef int64_t[::1] latest = memoryview(bytearray(8 * (size + 1))).cast("q")
    with nogil:
        for row in range(first.shape[0]):
            place, reach = last[row] + 1, 0
            while place > 0:
                reach = max(reach, latest[place])
                place -= place & -place
            taken[row] = reach <= first[row]
            place = first[row] + 1
            while taken[row] and place <= size:
                latest[place] = max(latest[place], last[row] + 1)
                place += place & -place
            listen_at(row)
