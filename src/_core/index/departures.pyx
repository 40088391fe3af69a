"""Each node's windows in the order in which they open, overtaken ones included.

Where waiting is limited, a slower window may be the only one that fits.
"""

from libc.stdint cimport int32_t


cdef class DepartureIndex(Index):
    """Binds the windows, and where those of each node begin."""

    def __init__(
        self, const int32_t[::1] first_window, const Departure[::1] windows, bint backward
    ):
        self.arrays = first_window, windows
        self.nodes = first_window.shape[0] - 1
        self.backward = backward
        self.count = windows.shape[0]
        self.first_window = &first_window[0]
        if self.count:
            self.windows = &windows[0]
