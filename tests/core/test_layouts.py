"""Each NumPy record agrees with the struct that it mirrors."""

import numpy as np
import pytest

from journeys._core.run.layouts import readings
from journeys.base import records

DATA = bytes(range(128, 256))
RECORDS = {name.title(): each for name, each in vars(records).items() if isinstance(each, np.dtype)}


def test_every_record_has_a_struct():
    assert RECORDS.keys() == readings(DATA).keys()


@pytest.mark.parametrize("name", RECORDS)
def test_both_read_the_same_bytes_alike(name):
    dtype = RECORDS[name]
    values = np.frombuffer(DATA, dtype, count=1)[0].item()
    assert readings(DATA)[name] == (dtype.itemsize, dict(zip(dtype.names, values, strict=True)))
