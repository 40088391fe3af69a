# Lets Ctrl-C into loops that run without the GIL. Searches use `Kernel.spend` instead.

from cpython.exc cimport PyErr_CheckSignals

cdef enum:
    STEPS_UNHEARD = (1 << 16) - 1  # Tens of milliseconds if each step misses the cache.


cdef inline int listen() except -1 nogil:
    with gil:
        return PyErr_CheckSignals()


cdef inline int listen_at(Py_ssize_t step) except -1 nogil:
    # For a counter that goes up or down by one.
    return listen() if step & STEPS_UNHEARD == STEPS_UNHEARD else 0
