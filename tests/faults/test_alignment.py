"""Kernels never see an unaligned array. Under `make sanitize` they would stop at one."""

import pickle

import numpy as np
import pytest

import journeys as jn
from journeys.model.evolving.graph import evolving_schedule
from journeys.model.varying.graph import varying_schedule

ROWS = [(0, 1, 0.5, 4.0), (1, 2, 6.0, 9.0), (0, 2, 7.5, 8.0)]


def shifted(graph):
    """The graph as it comes out of a message in which every buffer lies one byte off."""
    buffers = []
    head = pickle.dumps(graph, 5, buffer_callback=buffers.append)
    assert buffers
    return pickle.loads(head, buffers=[memoryview(b"x" + bytes(each))[1:] for each in buffers])


@pytest.mark.parametrize(
    ("build", "times"),
    [
        (jn.EvolvingGraph, lambda graph: evolving_schedule(graph).contacts.start),
        (jn.TimeDependentGraph, lambda graph: varying_schedule(graph).rows.time),
    ],
)
def test_packed_records_and_shifted_buffers(build, times):
    records = np.array(ROWS, "i1, i4, f8, f8")
    assert not records["f2"].flags.aligned
    graph = shifted(build(*(records[name] for name in records.dtype.names)))
    assert times(graph).flags.aligned
    assert dict(jn.fastest(graph, 0)) == dict(jn.fastest(build(*zip(*ROWS, strict=True)), 0))
