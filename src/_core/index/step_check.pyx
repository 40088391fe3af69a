"""Checks the steps of a saved file, which the sweeps will trust."""

from libc.stdint cimport int32_t, int64_t, uint8_t, uint32_t

from journeys._core.index.steps cimport Grains, always


def steps_are_sound(
    const int32_t[:, ::1] steps, const uint8_t[:, ::1] times, uint32_t nodes, uint32_t cells
):
    """Whether the steps join cells, come in order of arrival, and have times that can be."""
    cdef Py_ssize_t count = steps.shape[0]
    if count == 0:
        return True
    if times.shape[1] == 2 * sizeof(int64_t):
        return are_sound(&steps[0, 0], <const int64_t*> &times[0, 0], count, nodes, cells)
    return are_sound(&steps[0, 0], <const int32_t*> &times[0, 0], count, nodes, cells)


cdef bint are_sound(
    const int32_t* steps, const Grains* times, Py_ssize_t count, uint32_t nodes, uint32_t cells
) noexcept nogil:
    cdef Grains departure, limit, endless = always(sizeof(Grains) == sizeof(int64_t))
    cdef int wrong = times[1] < 0 or times[2 * count - 1] >= endless
    cdef Py_ssize_t step
    for step in range(count):
        departure = times[2 * step]
        limit = times[2 * step + 1] if <uint32_t> steps[2 * step + 1] < nodes else endless
        wrong |= (<uint32_t> steps[2 * step] >= cells) | (<uint32_t> steps[2 * step + 1] >= cells)
        wrong |= (departure < 0) | (departure > limit)
        wrong |= step > 0 and times[2 * step + 1] < times[2 * step - 1]
    return not wrong
