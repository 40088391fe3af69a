"""One search after another on the same workspace, without the GIL."""

from libc.stdint cimport int32_t, int64_t

from journeys._core.base.types cimport NONE, Query
from journeys._core.run.kernel cimport Kernel


def search_each(
    Kernel kernel not None,
    const int32_t[::1] sources,
    const int32_t[::1] homes,
    int64_t start,
    int64_t end,
    int32_t max_hops,
    const int32_t[::1] nodes,
    int64_t[:, ::1] out,
):
    """Fill a row of `out` for each source with the optimised field of `nodes`."""
    cdef Py_ssize_t row, column
    cdef int32_t target = nodes[0] if nodes.shape[0] == 1 else NONE
    if out.shape[0] != sources.shape[0] or out.shape[1] != nodes.shape[0]:
        raise ValueError("out must have a row for each source and a column for each node")
    with nogil:
        for row in range(sources.shape[0]):
            kernel.run(Query(start, end, sources[row], homes[row], target, max_hops, False))
            for column in range(nodes.shape[0]):
                out[row, column] = kernel.value[nodes[column]]
