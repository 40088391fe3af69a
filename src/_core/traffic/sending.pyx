"""How long one message takes at each of many rates."""

from libc.stdint cimport int64_t


def sending_times(double size, const double[:] rates, int64_t scale, int64_t[::1] out):
    """Fill `out` with half ticks, of which a unit of time has twice `scale`."""
    cdef Py_ssize_t row
    with nogil:
        for row in range(rates.shape[0]):
            if row and rates[row] == rates[row - 1]:
                out[row] = out[row - 1]
            else:
                out[row] = sending_time(size, rates[row], scale)
