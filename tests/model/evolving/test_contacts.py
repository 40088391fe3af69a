"""The gate that every graph's rows pass."""

import pickle
from datetime import UTC, datetime, timedelta
from math import inf, nan

import numpy as np
import pyarrow as pa
import pytest

from journeys.base.errors import DataWarning, InputError
from journeys.model.contact_rows import columns_of
from journeys.model.evolving.contacts import Contacts
from journeys.model.evolving.tables import contacts_table
from journeys.times.ticks import ENDLESS, INSTANT

ONE = 2 * 10**9
NOON = datetime(2024, 5, 1, 12)
SECOND = timedelta(seconds=1)


def build(start, end=None, delay=0, **options):
    return Contacts.from_columns([0] * len(start), [1] * len(start), start, end, delay, **options)


def starts(contacts):
    return contacts.clock.times(contacts.start).tolist()


def test_rows_keep_their_order_and_their_infinities():
    contacts = build([3, -inf, 1], [None, 2, inf], [1, 0, 0.5])
    assert contacts.start.tolist() == [3 * ONE, -ENDLESS, ONE]
    assert contacts.end.tolist() == [INSTANT, 2 * ONE, ENDLESS]
    assert contacts.delay.tolist() == [ONE, 0, ONE // 2]


def test_equal_delays_and_absent_ends_are_not_stored():
    contacts = build([1, 2], [None, None], [3, 3])
    assert contacts.end is None
    assert contacts.delay.tolist() == [3 * ONE]
    assert len(build([], [], []).delay) == 1


@pytest.mark.parametrize(
    ("start", "end", "delay", "cause"),
    [
        ([0, 2], [0, 1], 0, "end is before start"),
        ([0, nan], None, 0, "start is NaN"),
        ([0, 0], [1, nan], 0, "end is NaN"),
        ([0, None], None, 0, "start is missing"),
        ([0, inf], [1, inf], 0, "start is inf"),
        ([0, -inf], [1, -inf], 0, "end is -inf"),
        ([0, -inf], None, 0, "finite start"),
        ([0, -inf], [1, None], 0, "finite start"),
        ([0, 0], None, [0, -1e-12], "delay is negative"),
        ([0, 0], None, [0, inf], "delay is infinite"),
        ([0, 0], None, [0, None], "delay is missing"),
        ([0, 0], None, [0, 1e-12], "round to zero.*resolution="),
        ([0, 0], None, [0, SECOND], "delay is a timedelta"),
        ([0, "1"], None, 0, "the text '1'"),
        ([0, True], None, 0, "start is True"),
        ([0, 2**53 + 1], None, 0, "unit="),
        ([0, -(10**30)], None, 0, "unit="),
        ([0, NOON], None, 0, "plain numbers"),
        ([NOON, 0], None, 0, "plain number"),
        ([NOON, NOON], None, [0, 1], "give a timedelta"),
        ([NOON, NOON.replace(tzinfo=UTC)], None, 0, "with a zone"),
        ([NOON, NOON], None, [0, np.timedelta64(1, "M")], "no fixed length"),
    ],
)
def test_faults_name_their_row(start, end, delay, cause):
    with pytest.raises(InputError, match=cause) as caught:
        build(start, end, delay)
    assert caught.value.row == 1


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"delay": -1}, "^delay is negative"),
        ({"period": 0}, "period must be positive"),
        ({"period": inf}, "period is infinite"),
        ({"period": 1e-12}, "period is positive but would round to zero"),
        ({"period": [1]}, "period must be one value"),
        ({"period": 1e18}, "coarser unit"),
        ({"resolution": 1e-30}, "resolution must be at least"),
        ({"resolution": 1, "delay": 0.25}, "finer resolution"),
        ({"unit": "days"}, "unit must be one of"),
        ({"attributes": {"start": [1]}}, "cannot name an attribute"),
        ({"attributes": {"rate": [1, 2]}}, "rate has 2"),
        ({"node_presence": [(0, 1, 2), (0, 2, 1)]}, "^node_presence row 1: end is before start"),
        ({"node_presence": [(0, 1, None)]}, "^node_presence row 0: end is missing"),
        ({"node_presence": [(0, 1)]}, "^node_presence row 0: expected"),
        ({"node_presence": [(2, 1, 2)], "nodes": [0, 1]}, "^node_presence row 0: node 2"),
    ],
)
def test_faults_in_options_name_no_contact(options, message):
    with pytest.raises(InputError, match=message) as caught:
        build([0], **options)
    assert caught.value.row is None


@pytest.mark.parametrize(
    ("start", "digits"),
    [([2_200_000_000], 9), ([-(2 * 10**9), 2 * 10**9], 8), ([1.7e12 + 0.5], 6), ([2**53], 2)],
)
def test_ticks_are_as_fine_as_the_range_allows(start, digits):
    contacts = build(start)
    assert contacts.clock.digits == digits
    assert starts(contacts) == start


def test_delays_of_endless_rows_and_periods_count_towards_the_range():
    nodes = range(10)
    assert build([0] * 9, [1] * 9, 10**9, nodes=nodes).clock.digits == 9
    assert build([0] * 9, [inf] * 9, 10**9, nodes=nodes).clock.digits == 8
    assert build([0] * 9, [inf] * 9, [10**9] + [1] * 8, nodes=nodes).clock.digits == 9
    assert build([0], period=10**9, nodes=nodes).clock.digits == 8


def test_coarsening_warns_only_if_it_changes_a_value():
    assert starts(build([0.1 + 0.2, 1e12])) == [0.3, 1e12]
    with pytest.warns(DataWarning, match="multiples of 1e-06"):
        assert starts(build([1e-7, 1e12])) == [0, 1e12]
    assert starts(build([1e-7, 1e12], resolution=0.001)) == [0, 1e12]


def test_resolution_rounds_the_data_but_not_queries():
    contacts = build([0.3, -0.4, 7], resolution=0.25)
    assert starts(contacts) == [0.25, -0.5, 7]
    assert contacts.clock.anchor(0.1, "start")[1] == ONE // 10
    assert starts(build([3e-12], delay=1e-12, resolution=1e-12)) == [3e-12]
    assert starts(build([NOON + 40 * SECOND], resolution=60 * SECOND)) == [NOON + 60 * SECOND]


@pytest.mark.parametrize(
    ("unit", "start", "expected"),
    [
        ("s", 1700000000.123, np.datetime64(1700000000123000, "us")),
        ("ms", 1700000000123, np.datetime64(1700000000123000, "us")),
        ("ns", 1700000000123456789, np.datetime64(1700000000123456789, "ns")),
        ("ns", 1.700000000123e18, np.datetime64(1700000000123000, "us")),
        ("ns", 8 * 10**18 + 1, np.datetime64(8 * 10**18 + 1, "ns")),
        ("ns", 10**20, np.datetime64(10**17, "us")),
    ],
)
def test_unit_reads_unix_times(unit, start, expected):
    contacts = build([start], [inf], unit=unit)
    assert contacts.clock.times(contacts.start).dtype == expected.dtype
    assert contacts.clock.time(contacts.start[0]) == expected
    assert contacts.clock.anchor(start, "start")[1] == contacts.start[0]


def test_nanoseconds_over_centuries_are_rounded_with_a_warning():
    with pytest.warns(DataWarning, match="1e-06 s"):
        contacts = build([np.datetime64(1, "ns"), datetime(1, 1, 1)])
    assert starts(contacts) == [datetime(1970, 1, 1), datetime(1, 1, 1)]


def test_reclocking_for_a_far_time_keeps_every_row():
    contacts = build([0.5, -inf], [None, 3], [1, 2], node_presence=[(0, 1, inf)])
    wider = contacts.reclocked(np.array([1e15, 0]), "start")
    assert wider.clock.anchor(1e15, "start") is not None
    assert contacts_table(wider) == contacts_table(contacts)
    assert wider.clock.time(wider.presence.start[0]) == 1
    with pytest.raises(InputError, match=r"start is too far.*resolution="):
        build([1e-9]).reclocked(1e15, "start")
    with pytest.raises(InputError, match=r"start is past 2\*\*53"):
        contacts.reclocked(2**60, "start")


@pytest.mark.parametrize("period", [None, timedelta(days=7)])
@pytest.mark.parametrize("year", [2024, 2200])
def test_reclocking_for_a_fine_datetime(year, period):
    start = np.datetime64(f"{year}-01-01")
    fine = start + np.timedelta64(1, "ns")
    finer = build([start], delay=SECOND, period=period).reclocked(fine, "start")
    clock, tick = finer.clock.anchor(fine, "start")
    assert clock.time(tick) == fine
    assert finer.clock.time(finer.start[0]) == start
    assert finer.clock.span(finer.delay[0]) == np.timedelta64(1, "s")
    assert (tick - finer.start[0]) % (clock.period or ENDLESS) == 2


def test_among_keeps_order_presence_and_attributes():
    contacts = Contacts.from_columns(
        *columns_of([("a", "b", 1, 2, 5), ("c", "b", 3), ("b", "c", 4)], 1),
        node_presence=[("a", 0, 9), ("d", 0, 1)],
        attributes={"rate": [1, 2, 3], "line": pa.array(["x", "y", "z"], pa.string_view())},
    )
    part = contacts.among(np.array([3, 2, 1, 2]))
    assert part.labels.nodes == ("b", "c", "d")
    assert part.presence.node.tolist() == [2]
    assert len(part.delay) == 1
    assert contacts_table(part).to_pydict() == {
        "source": ["c", "b"],
        "target": ["b", "c"],
        "start": [3, 4],
        "delay": [1, 1],
        "rate": [2, 3],
        "line": ["y", "z"],
    }


def test_nothing_is_shared_with_the_caller_or_writeable():
    column = np.array([0, 1])
    attributes = {"numpy": column, "arrow": pa.array(column)}
    contacts = Contacts.from_columns(*[column] * 5, nodes=column, attributes=attributes)
    column += 5
    for copy in (contacts, pickle.loads(pickle.dumps(contacts))):
        assert all(values == [0, 1] for values in contacts_table(copy).to_pydict().values())
        assert not copy.start.flags.writeable


def test_endless_dated_rows_do_not_pass_for_instants():
    table = contacts_table(build([NOON, NOON, -inf], [None, inf, NOON], SECOND))
    assert table["end"].to_pylist() == [None, None, NOON]
    assert table["endless_end"].to_pylist() == [False, True, False]
    assert table["endless_start"].to_pylist() == [False, False, True]
    assert table["delay"].to_pylist() == [SECOND] * 3
