"""Columns and rows from every library mean the same."""

import subprocess
import sys
from datetime import datetime, timedelta, timezone
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

from journeys.base.errors import InputError
from journeys.model.contact_rows import columns_of
from journeys.model.evolving.contacts import Contacts
from journeys.model.evolving.tables import contacts_table
from journeys.times.ticks import INSTANT

DAYS = [datetime(2024, 5, 1), datetime(2024, 5, 2)]
LIBRARIES = [list, np.array, pa.array, pd.Series, pd.Index, pl.Series]


def build(start, end=None, delay=0):
    return Contacts.from_columns([0, 0], [1, 1], start, end, delay)


def table_of(rows, delay=0):
    return contacts_table(Contacts.from_columns(*columns_of(rows, delay))).to_pydict()


@pytest.mark.parametrize(
    "column",
    [
        *(library([0.1, 3.0]) for library in LIBRARIES),
        np.array([0.1, 3], np.float16),
        np.array([0.1, 3], np.float32),
        np.array([0.1, 3], ">f8"),
        np.array([0.1, 9, 3])[::2],
        [np.float32(0.1), np.uint8(3)],
        [Fraction(1, 10), Decimal(3)],
        pa.array([Decimal(9), Decimal("0.1"), Decimal(3)])[1:],
        pa.array([Decimal("0.1"), Decimal(3)], pa.decimal128(38, 30)),
        pa.array([0.1, 3]).dictionary_encode(),
        pd.Series([0.1, 3], dtype="Float32"),
    ],
)
def test_numbers(column):
    assert build(column).start.tolist() == [2 * 10**8, 6 * 10**9]


@pytest.mark.parametrize(
    "column",
    [
        *(library(DAYS) for library in LIBRARIES),
        *(np.array(DAYS, f"datetime64[{unit}]") for unit in ("D", "h", "10s", "ns")),
        np.array(DAYS, ">M8[s]"),
        [day.date() for day in DAYS],
        pa.array([day.date() for day in DAYS]),
        [pd.Timestamp(DAYS[0]), np.datetime64(DAYS[1])],
    ],
)
def test_datetimes(column):
    assert contacts_table(build(column))["start"].to_pylist() == DAYS


@pytest.mark.parametrize("library", LIBRARIES)
def test_zones_and_timedeltas(library):
    moments = [day.replace(tzinfo=timezone(timedelta(hours=-3))) for day in DAYS]
    delays = [timedelta(0), timedelta(microseconds=5)]
    table = contacts_table(build(library(moments), delay=library(delays)))
    assert table["start"].type.tz is not None
    assert table["start"].to_pylist() == moments
    assert table["delay"].to_pylist() == delays


def test_pandas_scalars_keep_their_nanoseconds():
    contacts = build([pd.Timestamp(1), pd.Timestamp(2)], delay=pd.Timedelta(3))
    assert contacts.start.tolist() == [2, 4]
    assert contacts.delay.tolist() == [6]


@pytest.mark.parametrize(
    ("start", "end"),
    [
        ([1, 1], [None, 1]),
        ([1, 1], [pd.NA, 1]),
        ([1, 1], np.ma.masked_invalid([np.nan, 1])),
        ([1, 1], pa.array([None, 1])),
        ([1, 1], pd.Series([None, 1], dtype="Int64")),
        ([1, 1], pl.Series([None, 1.0])),
        (DAYS, [pd.NaT, DAYS[1]]),
        (DAYS, np.array([None, DAYS[1]], "datetime64[s]")),
        (DAYS, pd.Series([None, DAYS[1]])),
    ],
)
def test_a_missing_end_makes_an_instant(start, end):
    contacts = build(start, end)
    assert contacts.end.tolist() == [INSTANT, contacts.start[1]]


@pytest.mark.parametrize(
    ("empty", "dated"),
    [
        ([], False),
        (np.array([]), False),
        (pa.chunked_array([], pa.int64()), False),
        (pa.chunked_array([], pa.decimal128(5, 2)), False),
        (pa.chunked_array([], pa.timestamp("s", "UTC")), True),
        (np.array([], "datetime64[D]"), True),
    ],
)
def test_empty_columns(empty, dated):
    contacts = Contacts.from_columns(empty, empty, empty, empty, attributes={"rate": empty})
    assert len(contacts.labels) == contacts_table(contacts).num_rows == 0
    assert contacts.clock.dated == dated


@pytest.mark.parametrize(
    ("start", "message"),
    [
        ([1, 2, 3], "source has 2, target has 2, start has 3"),
        (np.zeros((2, 1)), r"start must be one-dimensional, but its shape is \(2, 1\)"),
        (pd.DataFrame({"t": [1, 2]}), "one-dimensional"),
        (5, "start must be a column"),
        ({1, 2}, "row order"),
        (pa.array(["1", "2"]), "row 0: start is the text"),
    ],
)
def test_what_is_not_a_column_of_times_is_refused(start, message):
    with pytest.raises(InputError, match=message):
        build(start)


def test_rows_of_mixed_lengths():
    table = table_of(iter([(0, 1, 2), [0, 1, 2, 3], np.array([0, 1, 2, 4, 5])]), delay=7)
    assert table["end"] == [None, 3, 4]
    assert table["delay"] == [7, 7, 5]


@pytest.mark.parametrize(
    "rows",
    [
        np.array([[0, 1, 2], [3, 4, 5]]),
        np.array([(0, 1, 2), (3, 4, 5)], "i4,i8,f4"),
        *(frame({"u": [0, 3], "v": [1, 4], "t": [2, 5]}) for frame in (pd.DataFrame, pl.DataFrame)),
        pa.table({"u": [0, 3], "v": [1, 4], "t": [2, 5]}),
    ],
)
def test_tables_serve_as_rows(rows):
    assert table_of(rows) == table_of([(0, 1, 2), (3, 4, 5)])
    contacts = Contacts.from_columns([], [], [], node_presence=rows)
    assert contacts.labels.nodes == (0, 3)
    assert contacts.clock.times(contacts.presence.end).tolist() == [2, 5]


@pytest.mark.parametrize("row", [(0, 1), (0, 1, 2, 3, 4, 5), "abc", 5, None, {0, 1, 2}])
def test_a_bad_row_is_named(row):
    with pytest.raises(InputError, match="row 1: expected"):
        columns_of([(0, 1, 2), row], 0)


def test_plain_columns_need_no_other_library():
    program = (
        "import sys; from journeys.model.evolving.contacts import Contacts;"
        "Contacts.from_columns(['a'], [1], [0.5]);"
        "print(*{'pyarrow', 'pandas', 'polars'} & set(sys.modules))"
    )
    assert not subprocess.check_output([sys.executable, "-c", program]).strip()


@pytest.mark.parametrize("form", [list, pd.Series, pd.Categorical, pa.array])
def test_a_pandas_period_is_a_label_and_never_its_ordinal(form):
    periods = pd.period_range("2020", periods=2, freq="D")
    assert Contacts.from_columns(form(periods), form(periods), [1, 2]).labels.nodes == (*periods,)
    with pytest.raises(InputError, match=r"row 0: start is Period\('2020-01-01'"):
        build(form(periods))


def test_polars_integers_too_wide_for_arrow():
    wide = pl.Series([1, 2], dtype=pl.Int128)
    table = contacts_table(Contacts.from_columns(wide, wide, wide))
    assert table["source"].to_pylist() == table["start"].to_pylist() == [1, 2]
