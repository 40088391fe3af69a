"""The upper envelope of class lists: the arrival at the node that is reached last.

Where two classes apply, the later of their arrivals is again of the form max(t + delay, soonest),
so the envelope is a class list too, and a crossing is where one of its classes begins. Lists are
merged in pairs (Casteigts, Flocchini, Mans and Santoro, section 4.3), in a balanced tree.
"""

from cpython.exc cimport PyErr_CheckSignals
from libc.stdint cimport int32_t, int64_t
from libc.stdlib cimport free

from journeys._core.base.types cimport NONE, Window
from journeys._core.index.envelope cimport Windows, append_envelope, make_room

cdef enum:
    WORK_WORTH_A_POLL = 1 << 14


def upper_envelope(const int64_t[::1] offsets, const Window[::1] classes, const int32_t[::1] nodes):
    """The bytes of the envelope of these nodes' lists. It ends where the first of them ends."""
    cdef Windows out = Windows(NULL, 0, 0)
    if nodes.shape[0] == 0 or classes.shape[0] == 0:
        return b""
    try:
        with nogil:
            combine(&offsets[0], &classes[0], &nodes[0], nodes.shape[0], &out)
        return (<char*> out.items)[:out.count * sizeof(Window)]
    finally:
        release(out)


def lower_envelope(const Window[::1] classes):
    """The bytes of the envelope of some classes: the arrival at the node that is reached first."""
    cdef Windows out = Windows(NULL, 0, 0), scratch = Windows(NULL, 0, 0)
    if classes.shape[0] == 0:
        return b""
    try:
        with nogil:
            append_envelope(&out, &classes[0], classes.shape[0], &scratch)
        return (<char*> out.items)[:out.count * sizeof(Window)]
    finally:
        free(out.items)
        free(scratch.items)


cdef int combine(
    const int64_t* offsets, const Window* classes, const int32_t* nodes, Py_ssize_t count,
    Windows* out,
) except -1 nogil:
    cdef Windows left = Windows(NULL, 0, 0), right = Windows(NULL, 0, 0)
    cdef Py_ssize_t half = count // 2
    if count == 1:
        out.items = <Window*> classes + offsets[nodes[0]]
        out.count = offsets[nodes[0] + 1] - offsets[nodes[0]]
        return 0
    try:
        combine(offsets, classes, nodes, half, &left)
        if left.count:
            combine(offsets, classes, nodes + half, count - half, &right)
        make_room(out, left.count + right.count + 1)
        merge(left, right, out)
        if count + left.count + right.count >= WORK_WORTH_A_POLL:
            with gil:
                PyErr_CheckSignals()
    finally:
        release(left)
        release(right)
    return 0


cdef inline void release(Windows classes) noexcept nogil:
    # A list without room of its own is a view of the input.
    if classes.room:
        free(classes.items)


cdef void merge(Windows left, Windows right, Windows* out) noexcept nogil:
    cdef const Window* one = left.items
    cdef const Window* other = right.items
    cdef int64_t soonest, delay, last
    while one < left.items + left.count and other < right.items + right.count:
        soonest = max(one.first + one.delay, other.first + other.delay)
        delay = max(one.delay, other.delay)
        last = min(one.last, other.last)
        append(out, Window(min(soonest - delay, last), last, max(delay, soonest - last), NONE, 0))
        one += one.last == last
        other += other.last == last


cdef inline void append(Windows* out, Window later) noexcept nogil:
    cdef Window* top
    if out.count:
        top = out.items + out.count - 1
        later.first = max(later.first, top.last + 1)
        # A departure that arrives no sooner than the next class belongs to no class.
        if top.last + top.delay == later.first + later.delay:
            top.last -= 1
            out.count -= top.last < top.first
        elif top.delay == later.delay and top.last + 1 == later.first:
            top.last = later.last
            return
    out.items[out.count] = later
    out.count += 1
