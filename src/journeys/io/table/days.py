"""Tables that keep the day in one column and the time of day in another."""

import re
from contextlib import suppress
from dataclasses import replace
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc

from journeys.base import cells
from journeys.base.errors import InputError, warn
from journeys.io.options import Options
from journeys.io.table.roles import Roles, locate, may_be, split_header
from journeys.io.table.rows import Rows
from journeys.times.text import clock_times, dates
from journeys.times.text.numbers import to_attribute, to_numbers
from journeys.times.text.parsing import parse_times

_MOMENTS = ("start", "end", "arrival")
_SHARED_DATES = ("date", "day", "servicedate", "traveldate", "tripdate", "flightdate", "fldate")
_DAYS = re.compile(
    r"(operating|service|week|study)?day(ofweek|no|number|index)?|dow|week|month|year"
)
_UNIX_TIMES = 10**8
_WEEKDAYS = ["mon", "tue", "wed", "thu", "fri", "sat", "sun"]


def with_days_joined(rows: Rows, options: Options) -> Rows:
    """Each column of times such as 08:30 joined to its role's date, or to the column `date`."""
    table, headers, columns = rows.table, rows.table.column_names, options.columns
    with rows.locating_errors():
        chosen = {position: role for role, position in locate(headers, columns).items()}
    usual = {
        k: role
        for k, header in enumerate(headers)
        for role in _MOMENTS
        if k not in chosen and may_be(role, header)
    }
    roles = {k: role for k, role in usual.items() if role not in columns} | chosen
    names = {k: split_header(header)[0] for k, header in enumerate(headers) if k not in chosen}
    dated = {
        k for k, name in names.items() if name.endswith(("date", "day")) and _has_dates(table[k])
    }
    shared: list[Any] = [k for k, role in chosen.items() if role == "day" and _has_dates(table[k])]
    if "day" not in columns:
        shared = [k for k in dated if names[k] in _SHARED_DATES]
    days: dict[int, Any] = {}
    for clock, role in roles.items():
        if role in _MOMENTS and clock not in dated and _has_clock_times(table[clock], options):
            own = [k for k in dated if usual.get(k) == role and k not in shared]
            if len(found := own or shared) == 1:
                days[clock] = found[0]
    leaving = next((day for clock, day in days.items() if roles[clock] == "start"), None)
    for clock, role in roles.items() if leaving is not None else ():
        if (
            role in _MOMENTS
            and clock not in {*days, *dated}
            and _has_clock_times(table[clock], options)
        ):
            days[clock], shared = leaving, [*shared, leaving]  # It has no date of its own.
    if not days:
        return rows
    with rows.locating_errors({roles[clock]: clock for clock in days}):
        moments = _joined(table, days, roles, shared, options)
    for clock, column in moments.items():
        table = table.set_column(clock, headers[clock], column)
    for day in set(days.values()):
        # An empty column without a name is dropped, and until then keeps the others in place.
        table = table.set_column(day, headers[day] * (day in chosen), pa.nulls(len(table)))
    return replace(rows, table=table)


def _has_dates(column: pa.ChunkedArray) -> bool:
    is_typed = pa.types.is_date(column.type) or pa.types.is_timestamp(column.type)
    return is_typed or dates.is_date(cells.first_text(column))


def _has_clock_times(column: pa.ChunkedArray, options: Options) -> bool:
    if pa.types.is_time(column.type) or options.times in clock_times.PACKINGS:
        return True
    return cells.is_text(column) and clock_times.is_clock_time(cells.first_text(column))


def _joined(
    table: pa.Table,
    days: dict[int, int],
    roles: dict[int, str],
    shared: list[int],
    options: Options,
) -> dict[int, pa.ChunkedArray]:
    """The moments, by the position of their clock times. `days` has that of their dates."""
    for clock, day in days.items():
        # A row may lack both, or lack the time of a day that it shares with another role.
        halves = pc.xor(table[day].is_null(), table[clock].is_null())
        is_optional = day in shared and roles[clock] != "start"
        lacking = pc.and_(halves, table[day].is_null()) if is_optional else halves
        if (row := cells.first_row(lacking)) >= 0:
            raise InputError(f"the {roles[clock]} needs both a date and a time of day", row)
    texts = [table[clock] for clock in days if cells.is_text(table[clock])]
    if options.times is None and not all(map(clock_times.are_plain, texts)):  # They have zones.
        return {
            clock: pc.binary_join_element_wise(
                *(table[k].cast(pa.string()) for k in (day, clock)), " "
            )
            for clock, day in days.items()
        }
    times = parse_times({roles[clock]: table[clock] for clock in days}, options.spelling).columns
    midnights = parse_times(
        {roles[clock]: table[day] for clock, day in days.items()},
        options.spelling._replace(times=None),
    ).columns
    day_of = {roles[clock]: day for clock, day in days.items()}
    for role in times.keys() - {"start"}:
        if day_of[role] == day_of.get("start"):
            times[role] = clock_times.not_before(times[role], times["start"])
    return {clock: _sum(midnights[roles[clock]], times[roles[clock]]) for clock in days}


def _sum(midnights: pa.ChunkedArray, times: pa.ChunkedArray) -> pa.ChunkedArray:
    since = times.cast(pa.int64()).cast(pa.duration("ns"))
    coarse = cells.cast(since, pa.duration("us"))  # Microseconds reach every year.
    return pc.add_checked(midnights, since if coarse is None else coarse)


def day_numbers(column: pa.ChunkedArray) -> pa.ChunkedArray:
    """Whole numbers, or the names of weekdays counted from Monday."""
    cells.require_filled(column, "day")
    if not cells.is_text(column):
        return column
    weekdays = _weekdays(column)
    return to_numbers(column, "day", "a number or a weekday") if weekdays.null_count else weekdays


def _weekdays(column: pa.ChunkedArray) -> pa.ChunkedArray:
    names = pc.ascii_lower(pc.utf8_slice_codeunits(column, 0, 3))
    return pc.index_in(names, pa.array(_WEEKDAYS, names.type)).cast(pa.int64())


def warn_of_idle_days(
    rows: Rows, roles: Roles, start: pa.ChunkedArray, unit: str | None, options: Options
) -> None:
    """Point out a column of days that the times, which have no dates, do not already follow."""
    if "day" in options.columns or not len(start):
        return
    of_clock = pa.types.is_timestamp(start.type)
    latest = pc.max(start.cast(pa.int64()) if of_clock else start).as_py()
    if not of_clock and latest > _UNIX_TIMES:
        return
    for position, header in enumerate(rows.table.column_names):
        column = rows.table[position]
        if position in roles.values() or not _holds_days(header, column):
            continue
        # Clock times within one day cannot have the day in them, however they rise.
        if of_clock and latest < 2 * clock_times.DAY:
            is_followed = len(column.drop_null().unique()) < 2
        else:
            is_followed = _rise_together(to_attribute(column, None), start)
        if not is_followed:
            naming = "name their unit in the header, as in `time (min)`, and " * (
                not (of_clock or unit)
            )
            warn(
                rows.about(
                    f"the column {header!r} was kept but not used, and the times do not rise with "
                    f"it. If they start again each day, {naming}"
                    f'give columns={{"day": {position}}}; '
                    'if not, columns={"day": None} settles it'
                )
            )
            return


def _holds_days(header: str, column: pa.ChunkedArray) -> bool:
    if pa.types.is_nested(column.type):
        return False
    first = cells.first_text(column).lower()
    is_weekday = re.fullmatch(rf"({'|'.join(_WEEKDAYS)})([a-z]{{0,3}}day|s|rs?)?\.?", first)
    name = split_header(header)[0]
    is_code = dates.may_be_code(first) and not name.endswith(("date", "day", "doy"))
    return bool(_DAYS.fullmatch(name) or is_weekday or (_has_dates(column) and not is_code))


def _rise_together(day: pa.ChunkedArray, start: pa.ChunkedArray) -> bool:
    """Whether each day's times come before the next day's. Days with names may have any order."""
    if day.null_count == len(day):
        return True
    times = start.cast(pa.int64() if pa.types.is_temporal(start.type) else pa.float64(), safe=False)
    grouped = pa.table({"day": day, "time": times}).drop_null().group_by("day", use_threads=False)
    spread = grouped.aggregate([("time", "min"), ("time", "max")])
    key = spread["time_min"]
    if not cells.is_text(day):
        key = spread["day"]
    elif not (weekdays := _weekdays(spread["day"])).null_count:
        key = weekdays
    elif dates.is_date(cells.first_text(day)):
        with suppress(InputError):
            key = dates.to_dates({"day": spread["day"]}, None)["day"]
    order = pc.sort_indices(key)
    first, last = (spread[name].take(order).to_numpy() for name in ("time_min", "time_max"))
    return bool((first[1:] > last[:-1]).all())
