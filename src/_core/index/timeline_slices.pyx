"""Builds the lists of a timeline's slices: see timeline.pxd."""

from libc.stdint cimport int32_t, int64_t
from libc.stdlib cimport free
from libc.string cimport memset

from journeys._core.base.memory cimport allocate
from journeys._core.base.signals cimport listen_at
from journeys._core.base.types cimport NONE, UNREACHED


def list_slices(
    const int32_t[::1] tail,
    const int64_t[::1] first,
    const int64_t[::1] last,
    Py_ssize_t nodes,
    int slice_bits,
    int32_t[::1] first_listed,
    int32_t[::1] listed,
):
    """Fill the last two arrays. Return how much of `listed` is used, or -1 if it is too short."""
    cdef Py_ssize_t place, node, begin = 0, end, count = tail.shape[0], size = 0, used = 0, kept
    cdef int32_t* bounds = &first_listed[0]
    cdef int32_t* members = <int32_t*> allocate(count, sizeof(int32_t))
    try:
        with nogil:
            memset(bounds, 0, first_listed.shape[0] * sizeof(int32_t))
            while begin < count:
                end, kept = min(begin + (<Py_ssize_t> 1 << slice_bits), count), 0
                for place in range(size):
                    members[kept] = members[place]
                    kept += last[members[place]] >= first[begin]
                size = kept + end - begin
                if used + size > listed.shape[0]:
                    used = -1
                    break
                for place in range(begin, end):
                    members[kept + place - begin] = place
                for place in range(size):
                    bounds[tail[members[place]]] += 1
                for node in range(nodes):
                    used += bounds[node]
                    bounds[node] = used
                # Backwards, which leaves each bound at the beginning of its list.
                for place in range(size - 1, -1, -1):
                    node = tail[members[place]]
                    bounds[node] -= 1
                    listed[bounds[node]] = members[place]
                    listen_at(used - place)
                bounds += nodes
                bounds[0] = used if end == count else 0
                begin = end
        return used
    finally:
        free(members)


def find_last_uses(
    const int32_t[::1] tail,
    const int32_t[::1] head,
    const int64_t[::1] first,
    int64_t[::1] last_opening,
    int32_t[::1] last_entry,
):
    """Fill the last two arrays, as timeline.pxd has them."""
    cdef Py_ssize_t position
    last_opening[:] = -UNREACHED
    last_entry[:] = NONE
    with nogil:
        for position in range(tail.shape[0]):
            last_opening[tail[position]] = first[position]
            last_entry[head[position]] = position
            listen_at(position)
