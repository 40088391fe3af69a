"""Sums over tiles of costs.

Each row is added up from left to right, so its sum does not depend on how it was cut into tiles.
"""

from journeys._core.lanes.vectors cimport add_lane_inverses, best_level


def add_inverses(const double[:, :] costs, double offset, double[::1] sums, int level):
    """Add `1 / (cost + offset)` over each row to `sums`. An infinite cost adds nothing."""
    cdef Py_ssize_t row, column, rows = costs.shape[0]
    cdef double* totals
    if sums.shape[0] != rows:
        raise ValueError("sums must have a value for each row")
    if not rows:
        return
    totals, level = &sums[0], min(level, best_level())
    with nogil:
        if costs.strides[0] == sizeof(double):
            for column in range(costs.shape[1]):
                add_lane_inverses(level, &costs[0, column], rows, offset, totals)
        else:
            for row in range(rows):
                for column in range(costs.shape[1]):
                    totals[row] += 1 / (costs[row, column] + offset)
