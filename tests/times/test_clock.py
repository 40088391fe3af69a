"""Times survive the way to ticks and back, and queries land on the right tick."""

import math
import pickle
from datetime import UTC, date, datetime, timedelta
from fractions import Fraction
from math import inf, nan
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from journeys._core.base.decimals import float_ticks, ticks_to_floats
from journeys.base.errors import InputError
from journeys.model.evolving.contacts import Contacts
from journeys.times.ticks import ENDLESS, UNREACHED

ONE = 2 * 10**9
NOON = datetime(2024, 5, 1, 12)
NANOSECOND = np.timedelta64(1, "ns")


def clock_of(*starts, **options):
    return Contacts.from_columns([0] * len(starts), [1] * len(starts), starts, **options).clock


@given(st.integers(-(10**15), 10**15), st.integers(0, 9), st.integers(0, 9))
def test_typed_decimals_are_recovered(count, places, more):
    ticks = float_ticks(float(f"{count}e-{places}"), places + more)
    assert (ticks - count * 10**more) % 2**64 == 0


@given(st.floats(2**24, 2**53))
@example(151571849584501.62)
def test_long_floats_are_read_as_python_prints_them(value):
    assert (float_ticks(value, 9) - Fraction(repr(value)) * 10**9) % 2**64 == 0


@given(st.floats(2**24, 2**60))
def test_floats_that_are_coarser_than_a_tick_come_back_unchanged(value):
    clock = clock_of(value)
    _, tick = clock.anchor(value, "start")
    assert clock.time(tick) == clock.times(np.array([tick]))[0] == value


@given(st.integers(1 - ENDLESS // 2, ENDLESS // 2 - 1), st.integers(0, 9))
def test_ticks_become_the_nearest_float_that_is_not_falsely_round(count, digits):
    cells = np.full(19, 2 * count)
    ticks_to_floats(cells, digits, 0, True)
    [value], nearest = set(cells.view(np.float64).tolist()), count / 10**digits
    if value != nearest:
        assert abs(value - nearest) <= math.ulp(nearest)
        assert Fraction(repr(nearest)) != Fraction(count, 10**digits)


def test_sums_of_decimals_are_exact():
    clock = clock_of(1700000000.123)
    assert clock.anchor(1700000000.123, "start") == (clock, 2 * 1700000000123000000)
    assert clock.time(clock.span_ticks(0.1, "a") + clock.span_ticks(0.2, "b")) == 0.3


def test_odd_counts_round_times_up_and_spans_down():
    clock = clock_of(0)
    ticks = np.array([ONE - 1, -ONE - 1, ENDLESS, UNREACHED, -ENDLESS, -UNREACHED])
    assert clock.times(ticks).tolist() == [1, -1, inf, inf, -inf, -inf]
    assert clock.times(ticks).tolist() == list(map(clock.time, ticks))
    assert clock.spans(ticks).tolist() == list(map(clock.span, ticks))
    assert clock.span(ONE + 1) == clock.seconds(np.array([ONE + 1]))[0] == 1


@pytest.mark.parametrize("overwrite", [False, True])
@pytest.mark.parametrize(
    "arrange",
    [np.array, np.transpose, np.flip, lambda a: a[:, ::2], lambda a: a.swapaxes(0, 1), np.ravel],
)
def test_times_take_any_layout(arrange, overwrite):
    values = arrange(np.arange(24).reshape(2, 3, 4))
    ticks = arrange(np.arange(24).reshape(2, 3, 4) * ONE)
    assert np.array_equal(clock_of(0).times(ticks, overwrite=overwrite), values)
    assert overwrite or np.array_equal(ticks, values * ONE)


def test_dated_results():
    clock = pickle.loads(pickle.dumps(clock_of(NOON)))
    _, tick = clock.anchor(NOON, "start")
    assert clock.time(tick) == np.datetime64(NOON)
    assert clock.times(np.array([tick - 1, ENDLESS, -UNREACHED])).tolist() == [NOON, None, None]
    assert clock.span(3_000_001) == np.timedelta64(1500, "ms")
    assert clock.seconds(np.array([3_000_000, UNREACHED])).tolist() == [1.5, inf]
    assert np.isnat(clock.time(UNREACHED))


@pytest.mark.parametrize(
    "value",
    [
        date(2024, 5, 1),
        datetime(2024, 5, 1),
        pd.Timestamp("2024-05-01"),
        np.datetime64("2024-05"),
        np.datetime64("2024-05-01", "s"),
        np.datetime64("2024-05-01", "ns"),
        pa.scalar(datetime(2024, 5, 1)),
    ],
)
def test_every_form_of_a_datetime_is_the_same_tick(value):
    clock = clock_of(NOON)
    assert (
        clock.anchor(value, "start")[1] == clock.cutoff(value, "end", up=False) == 1714521600 * 2e6
    )


@pytest.mark.parametrize(
    ("start", "value"),
    [
        (0, nan),
        (0, True),
        (0, "soon"),
        (0, None),
        (0, [1]),
        (0, NOON),
        (0, timedelta(1)),
        (NOON, 5),
        (NOON, pd.NaT),
        (NOON, np.datetime64("NaT", "us")),
        (NOON, NOON.replace(tzinfo=UTC)),
        (NOON.replace(tzinfo=UTC), NOON),
    ],
)
def test_unusable_times_are_refused_by_name(start, value):
    with pytest.raises(InputError, match=r"^leave "):
        clock_of(start).anchor(value, "leave")
    with pytest.raises(InputError, match=r"^leave "):
        clock_of(start).cutoff(value, "leave", up=True)


def test_what_cannot_be_anchored_is_still_a_cutoff():
    clock = clock_of(0)
    for value in (1e10, 10**30, 1e300):
        assert clock.anchor(value, "start") is None
        assert clock.anchors([0, -value], "start") is None
        assert clock.cutoff(value, "end", up=False) == ENDLESS
        assert clock.cutoff(-value, "end", up=False) == -ENDLESS
    assert clock.anchor(-inf, "start") == (clock, -ENDLESS)
    assert clock.anchors([inf, 2.5, 1], "start")[1].tolist() == [ENDLESS, 2.5 * ONE, ONE]
    assert clock_of(2 * 10**9).anchor(-(10**9), "start") is None


def test_a_datetime_between_ticks_rounds_as_told():
    clock = clock_of(NOON)
    _, tick = clock.anchor(NOON, "start")
    later = np.datetime64(NOON) + NANOSECOND
    assert clock.anchor(later, "start") is None
    assert clock.cutoff(later, "end", up=False) == tick
    assert clock.cutoff(later, "start", up=True) == tick + 2


@given(st.lists(st.tuples(st.integers(-(10**12), 10**12), st.integers(0, 99)), min_size=1))
def test_whole_periods_are_taken_off_exactly(parts):
    clock = clock_of(0, period=7)
    exact = [7 * periods + Fraction(hundredths, 100) for periods, hundredths in parts]
    values = list(map(float, exact))
    phases = [hundredths * ONE // 100 for _, hundredths in parts]
    rows, ticks = clock.anchors(np.array(values), "start")
    assert ticks.tolist() == phases
    assert rows.times(ticks + 9 * ONE).tolist() == [float(time + 9) for time in exact]
    assert rows.cutoffs(values[0], "end", up=False)[0] == phases[0]
    assert rows.for_rows(0).time(phases[0]) == values[0]
    shifted, tick = clock.anchor(values[0], "start")
    assert tick == phases[0] == shifted.cutoff(values[0], "end", up=False)
    assert shifted.times(np.array([tick, UNREACHED])).tolist() == [values[0], inf]


def test_periodic_datetimes():
    clock = clock_of(NOON, period=timedelta(days=1))
    later = [NOON + timedelta(days=days) for days in (-50_000, 10**6)]
    rows, ticks = clock.anchors(later, "start")
    assert ticks.tolist() == [clock.period // 2] * 2
    assert rows.times(ticks).tolist() == later
    assert rows.cutoffs(inf, "end", up=False).tolist() == [ENDLESS] * 2
    shifted, tick = clock.anchor(later[1], "start")
    assert shifted.time(tick) == np.datetime64(later[1])
    with pytest.raises(InputError, match="start must be finite"):
        clock.anchor(inf, "start")


def test_spans():
    assert clock_of(0).span_ticks(inf, "max_wait") == ENDLESS
    assert clock_of(NOON).span_ticks(0, "max_wait") == 0
    assert clock_of(NOON).span_ticks(timedelta(seconds=1), "max_wait") == 2 * 10**6
    assert clock_of(0, unit="ms").span_ticks(1.5, "max_wait") == 3000
    for clock, value in [(clock_of(0), -1), (clock_of(0), timedelta(1)), (clock_of(NOON), 1)]:
        with pytest.raises(InputError, match="max_wait"):
            clock.span_ticks(value, "max_wait")


def test_to_arrow_keeps_the_zone_and_has_null_for_unreached():
    noon = NOON.replace(tzinfo=ZoneInfo("Europe/Paris"))
    clock = clock_of(noon)
    array = clock.to_arrow(np.array([clock.anchor(noon, "start")[1], UNREACHED]))
    assert array.type == pa.timestamp("us", "Europe/Paris")
    assert array.to_pylist() == [noon, None]
    ticks = np.array([ONE, ENDLESS, UNREACHED, -UNREACHED])
    assert clock_of(0).to_arrow(ticks, spans=True).to_pylist() == [1, inf, None, None]
