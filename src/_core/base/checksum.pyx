"""The checksum of a saved file, which must keep up with memory."""

import zlib

from libc.stdint cimport uint8_t


cdef extern from "base/checksum.h" nogil:
    enum: FOLDED_BYTES
    size_t fold(const void* data, size_t size, void* folded)


def crc32(data):
    """What `zlib.crc32` gives for a memoryview of bytes, several times sooner."""
    cdef const uint8_t[::1] bytes_ = data
    cdef uint8_t[FOLDED_BYTES] folded
    cdef Py_ssize_t at, done = FOLDED_BYTES
    if bytes_.shape[0] <= FOLDED_BYTES:
        return zlib.crc32(data)
    # CRC-32 begins by inverting four bytes, which zlib must then not do again.
    for at in range(FOLDED_BYTES):
        folded[at] = ~bytes_[at] if at < 4 else bytes_[at]
    with nogil:
        done += fold(&bytes_[done], bytes_.shape[0] - done, folded)
    return zlib.crc32(data[done:], zlib.crc32((<char*> folded)[:FOLDED_BYTES], 0xFFFFFFFF))
