# How long a message takes to send.

from libc.math cimport INFINITY, floor, fma, rint
from libc.stdint cimport int64_t

from journeys._core.base.types cimport ENDLESS


cdef inline int64_t sending_time(double size, double rate, int64_t scale) noexcept nogil:
    """size / rate in half ticks, rounded up to a tick; ENDLESS if that is beyond any clock."""
    if size == 0 or rate == INFINITY:
        return 0
    cdef double whole = floor(size / rate), ticks = <double>scale
    if not whole * ticks < ENDLESS // 2 - 2 * scale:
        return ENDLESS
    # Each fused step leaves a remainder exactly, so whole numbers are rounded exactly.
    cdef double rest = fma(-whole, rate, size), product = rest * ticks
    cdef double part = rint(product / rate)
    cdef double excess = fma(-part, rate, product) + fma(rest, ticks, -product)
    # A decimal such as 0.1 is no float, and its error must not cost a tick.
    cdef bint is_exact = floor(8 * size) == 8 * size and floor(8 * rate) == 8 * rate
    cdef double doubt = 0 if is_exact else 4e-16 * size * ticks
    return 2 * max(<int64_t>whole * scale + <int64_t>part + (excess > doubt), <int64_t>1)
