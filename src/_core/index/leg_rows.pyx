"""Rows sorted by tail, head, a further key and start, in which to look legs up."""

from libc.stdint cimport int32_t, int64_t, uint8_t

from journeys._core.base.signals cimport listen_at


def carry_longest(const uint8_t[::1] opens, int64_t[::1] last, int64_t[::1] row):
    """Give each place the row that lasts longest of its group so far, the first among equals."""
    cdef Py_ssize_t place
    with nogil:
        for place in range(1, last.shape[0]):
            if not opens[place] and last[place] <= last[place - 1]:
                last[place], row[place] = last[place - 1], row[place - 1]


def last_begun(
    const int64_t[::1] tail_begin,
    const int32_t[::1] head,
    const int64_t[::1] key,
    const int64_t[::1] first,
    const int32_t[::1] leg_tail,
    const int32_t[::1] leg_head,
    const int64_t[::1] leg_key,
    const int64_t[::1] leg_time,
    int64_t[::1] out,
):
    """For each leg, the last place of its group that has begun by its time, or -1."""
    cdef Py_ssize_t leg, begin, low, high, middle
    cdef bint is_before
    with nogil:
        for leg in range(out.shape[0]):
            begin = low = tail_begin[leg_tail[leg]]
            high = tail_begin[leg_tail[leg] + 1]
            while low < high:
                middle = (low + high) // 2
                if head[middle] != leg_head[leg]:
                    is_before = head[middle] < leg_head[leg]
                elif key[middle] != leg_key[leg]:
                    is_before = key[middle] < leg_key[leg]
                else:
                    is_before = first[middle] <= leg_time[leg]
                if is_before:
                    low = middle + 1
                else:
                    high = middle
            out[leg] = -1
            if low > begin and head[low - 1] == leg_head[leg] and key[low - 1] == leg_key[leg]:
                out[leg] = low - 1
            listen_at(leg)
