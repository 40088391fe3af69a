"""Removes the overtaken parts of each arc's windows."""

from cpython.bytes cimport PyBytes_FromStringAndSize
from libc.stdint cimport int64_t
from libc.stdlib cimport free
from libc.string cimport memcpy

from journeys._core.base.signals cimport listen_at
from journeys._core.base.types cimport Window
from journeys._core.index.envelope cimport Windows, append_envelope, make_room


def prune(
    const int64_t[::1] first_window,
    const int64_t[::1] first,
    const int64_t[::1] last,
    const int64_t[::1] delay,
):
    """The remaining windows as bytes, arc after arc, each labelled with its row."""
    cdef Windows done = Windows(NULL, 0, 0), own = done, scratch = done
    cdef Py_ssize_t arc, row, begin, count
    cdef char* copy
    try:
        with nogil:
            make_room(&done, first.shape[0] + 1)
            for arc in range(first_window.shape[0] - 1):
                begin, count = first_window[arc], first_window[arc + 1] - first_window[arc]
                make_room(&own, count)
                for row in range(begin, begin + count):
                    own.items[row - begin] = Window(first[row], last[row], delay[row], row, False)
                    listen_at(row)
                append_envelope(&done, own.items, count, &scratch)
        kept = PyBytes_FromStringAndSize(NULL, done.count * sizeof(Window))
        copy = kept
        with nogil:
            # Piece by piece, since filling fresh pages can keep Ctrl-C out for a second.
            for row in range(done.count):
                memcpy(copy + row * sizeof(Window), done.items + row, sizeof(Window))
                listen_at(row)
        return kept
    finally:
        free(done.items)
        free(own.items)
        free(scratch.items)
