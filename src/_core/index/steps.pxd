# Instants as a program: steps in order of arrival, each of which passes on what one cell holds to
# another. One pass is exact whatever a cell holds: see step_order.pyx.

from libc.stdint cimport int32_t, int64_t, uint32_t, uint64_t
from libc.string cimport memcpy

# A cell is a node, or a shadow that keeps a node's state for the legs that are under way.
cdef struct Step:
    int32_t tail
    int32_t head

cdef extern from "base/compiler.h":
    const int TAIL_SHIFT "FIRST_HALF_SHIFT"

# A step's times count grains from the origin, in 32 bits where that is enough.
ctypedef fused Grains:
    int32_t
    int64_t

cdef struct Steps:
    const Step* steps
    const void* times  # The departure and the arrival of each step.
    Py_ssize_t count
    int32_t cells
    bint wide
    int64_t origin
    int64_t grain
    int64_t always  # Above every time, and the departure of a step into a shadow.
    const int32_t* first_read  # By cell: positions of steps.
    const int32_t* last_read
    const int32_t* last_write
    const int32_t* by_last_write  # The nodes, latest first.
    const int32_t* cycles  # Where each zero-delay cycle of three or more nodes begins and ends.
    Py_ssize_t cycle_count

# The steps that can serve a query, and the earliest departure that it allows.
cdef struct Stretch:
    Py_ssize_t begin
    Py_ssize_t end
    int64_t start


cdef inline int64_t always(bint wide) noexcept nogil:
    return (<int64_t> 1) << (62 if wide else 30)


cdef inline (size_t, size_t) ends_of(const Step* step) noexcept nogil:
    # In one load: a scan does little but load, so this is a fifth of its time.
    cdef uint64_t both
    memcpy(&both, step, sizeof(both))
    return <uint32_t> (both >> TAIL_SHIFT), <uint32_t> (both >> (32 - TAIL_SHIFT))


cdef inline int64_t departure_of(const Steps* program, Py_ssize_t step) noexcept nogil:
    if program.wide:
        return (<const int64_t*> program.times)[2 * step]
    return (<const int32_t*> program.times)[2 * step]


cdef inline int64_t arrival_of(const Steps* program, Py_ssize_t step) noexcept nogil:
    if program.wide:
        return (<const int64_t*> program.times)[2 * step + 1]
    return (<const int32_t*> program.times)[2 * step + 1]


cdef inline int64_t in_ticks(const Steps* program, int64_t grains) noexcept nogil:
    return program.origin + grains * program.grain


cdef inline int64_t grains_before(const Steps* program, int64_t time) noexcept nogil:
    # How many whole grains lie before `time`: the first one that does not.
    if time <= program.origin:
        return 0
    return min((time - program.origin - 1) // program.grain + 1, program.always)


cdef inline Py_ssize_t first_arriving(const Steps* program, int64_t grains) noexcept nogil:
    cdef Py_ssize_t begin = 0, end = program.count, middle
    while begin < end:
        middle = (begin + end) >> 1
        if arrival_of(program, middle) < grains:
            begin = middle + 1
        else:
            end = middle
    return begin


cdef inline Stretch stretch_between(
    const Steps* program, int64_t start, int64_t end
) noexcept nogil:
    cdef Stretch stretch
    stretch.start = grains_before(program, start)
    stretch.begin = first_arriving(program, stretch.start)
    stretch.end = first_arriving(program, grains_before(program, end + 1))
    return stretch
