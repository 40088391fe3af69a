"""The starts, ends and delays of a table, from whichever columns and options state them."""

import math
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc

from journeys.base import cells
from journeys.base.columns import Column
from journeys.base.errors import InputError, warn
from journeys.io.options import Options, Span
from journeys.io.table.days import day_numbers
from journeys.io.table.roles import Roles, split_header
from journeys.io.table.rows import Rows
from journeys.times.text import clock_times, spans
from journeys.times.text.parsing import SPAN_ROLES, made_endless, parse_times, released
from journeys.times.text.units import name_of

_TIME_ROLES = ("start", "end", "delay", "arrival", "duration")
# How `EvolvingGraph.to_table` marks infinities among datetimes.
_ENDLESS_FLAGS = {"start": ("endless_start", -1), "end": ("endless_end", 1)}


class TimeColumns:
    """The time columns of a table, all in the terms of its start column."""

    def __init__(self, rows: Rows, roles: Roles, options: Options) -> None:
        table, self._options = rows.table, options
        given = {role: table[roles[role]] for role in _TIME_ROLES if role in roles}
        try:
            self._columns, mark, of_clock = parse_times(given, options.spelling, rows.delimiter)
        except InputError as error:
            cells.require_filled(given["start"][: error.row or 0], "start")  # The first fault.
            raise
        self.of_clock = of_clock or rows.of_clock
        self.mark = mark or ("," if rows.delimiter == ";" else None)
        self.used = set(roles.values())
        self._restore_infinities(table)
        self._start = self._columns.pop("start")
        cells.require_filled(self._start, "start")
        self._dated = pa.types.is_timestamp(self._start.type)
        self.unit = self._reconcile_units(rows, roles)
        self._moments = [role for role in self._columns if role not in SPAN_ROLES]
        for role in self._moments if of_clock else ():
            if self._columns[role].type == self._start.type:
                self._columns[role] = clock_times.not_before(self._columns[role], self._start)
        if "day" in roles and table[roles["day"]].type != pa.null():  # Dates are joined already.
            self._add_days(day_numbers(table[roles["day"]]))

    def released(self, column: pa.ChunkedArray) -> Column:
        """Moments as a graph takes them."""
        return released(column, self.of_clock)

    def _add_days(self, days: pa.ChunkedArray) -> None:
        if self.of_clock:
            shift = spans.as_timedeltas(days, "D")
        elif self.unit and not self._dated:
            shift = spans.in_unit(days, "D", self.unit)
        else:
            raise InputError(
                "a day can be added to clock times, or to numbers whose header names their unit, "
                'such as `time (min)`; for 0850, give times="hhmm"'
            )
        names = "the times and the days"
        self._start = spans.combine("add", self._start, shift, names)
        for role in self._moments:
            if self._columns[role].null_count < len(days):
                self._columns[role] = spans.combine("add", self._columns[role], shift, names)

    def _reconcile_units(self, rows: Rows, roles: Roles) -> str | None:
        """Bring the columns to one unit, and return it. The user's word comes before a header's."""
        headers = {role: rows.table.column_names[roles[role]] for role in ("start", *self._columns)}
        named = {role: unit for role, text in headers.items() if (unit := split_header(text)[1])}
        stated = next((unit for role, unit in named.items() if role not in SPAN_ROLES), None)
        chosen: str | None = self._options.graph.get("unit") or stated
        if stated and stated != chosen and not self._dated:
            cause = (
                f'the times are said to count {name_of(stated)}, but unit="{chosen}" was followed'
            )
            warn(rows.about(cause))
        for role, column in self._columns.items():
            if (unit := named.get(role)) is None or not spans.is_numeric(column):
                continue
            if self._dated and role in SPAN_ROLES:
                self._columns[role] = spans.as_timedeltas(column, unit)
            elif chosen and unit != stated:
                self._columns[role] = spans.in_unit(column, unit, chosen)
            # Times that name no unit are mostly seconds.
            elif not chosen and unit != "s" and role not in self._options.columns:
                warn(
                    rows.about(
                        f"the column {headers[role]!r} names a unit and {headers['start']!r} does "
                        "not, so its numbers were taken as they are; if the units differ, name "
                        f'both in the headers, and if not, columns={{"{role}": {roles[role]}}} '
                        "settles it"
                    )
                )
        return chosen

    def _restore_infinities(self, table: pa.Table) -> None:
        for role, (flag, sign) in _ENDLESS_FLAGS.items():
            position, column = table.schema.get_field_index(flag), self._columns.get(role)
            dated = column is not None and pa.types.is_timestamp(column.type)
            if dated and position >= 0 and table[position].type == pa.bool_():
                self._columns[role] = made_endless(column, table[position], sign)
                self.used.add(position)

    def interval(self, stamped_at_end: bool) -> tuple[pa.ChunkedArray, pa.ChunkedArray | None]:
        """The start and the end of each row."""
        if self._options.duration is not None:
            duration = spans.repeat(self._options.duration, len(self._start))
        elif "duration" in self._columns:
            duration = self._columns["duration"]
            cells.require_filled(duration, "duration")
        else:
            end = self._columns.get("end")
            if end is not None and end.null_count and self._options.blank_end == "open":
                end = self._opened(end)
            return self._start, None if end is None or end.null_count == len(end) else end
        operation = "subtract" if stamped_at_end else "add"
        duration = self._span(duration, "duration")
        other = spans.combine(operation, self._start, duration, "the times and the duration")
        return (other, self._start) if stamped_at_end else (self._start, other)

    def _opened(self, end: pa.ChunkedArray) -> pa.ChunkedArray:
        if not self._dated:
            return end.cast(pa.float64()).fill_null(math.inf)
        if end.null_count == len(end):
            end = pa.chunked_array([pa.nulls(len(end), self._start.type)])
        return made_endless(end, end.is_null(), 1)

    def delay(self, default: Span | None) -> Any:
        """A column of delays, or one for all rows."""
        given = self._options.delay
        fallback = default if given is None else given
        role = "arrival" if "arrival" in self._columns else "delay"
        column = self._columns.get(role)
        if column is None or (column.null_count == len(column) and fallback is not None):
            if fallback and self.unit:
                return self._span(spans.repeat(fallback, len(self._start)), "delay")
            return 0 if fallback is None else fallback
        if given is not None and not column.null_count:
            raise InputError(
                f"every row has its own {role}, so the delay given would apply to none; "
                f'columns={{"{role}": None}} sets that column aside'
            )
        if fallback is None:
            cells.require_filled(column, role, "; delay= gives a delay to the rows that lack one")
        if role == "arrival":
            arrival = column
            if self._options.graph.get("resolution") is None:
                column = spans.travel_times(arrival, self._start)
            else:
                column = spans.combine("subtract", arrival, self._start, "departures and arrivals")
            early = cells.first_row(pc.less(arrival, self._start))
            if early >= 0:
                hint = '; if these are clock times such as 2350, give times="hhmm"'
                is_packed = (
                    pa.types.is_integer(arrival.type) and 100 <= pc.max(self._start).as_py() < 2400
                )
                raise InputError("the arrival is before the departure" + hint * is_packed, early)
        if fallback is None or not column.null_count:
            needs_unit = self._dated and spans.is_numeric(column) and pc.max(column).as_py()
            return self._span(column, "delay") if self.unit or needs_unit else column
        filler = spans.repeat(fallback, len(column))
        return pc.coalesce(self._span(column, "delay"), self._span(filler, "delay"))

    def _span(self, column: pa.ChunkedArray, name: str) -> pa.ChunkedArray:
        """Spans that can be added to the start column."""
        if spans.is_numeric(column) != self._dated:
            return column
        if self.unit is None and self.of_clock:
            raise InputError(
                f"the times are clock times and the {name} is a plain number; give its unit, as "
                f"in 5min, or in a header such as `{name} (min)`"
            )
        if self.unit is None:
            raise InputError(
                f"the times are {'dates' if self._dated else 'plain numbers'} and the {name} is "
                f"{'a plain number' if self._dated else 'a timedelta'}; "
                f'say what numbers count, as with unit="s" or a header such as `{name} (min)`'
            )
        if self._dated:
            return spans.as_timedeltas(column, self.unit)
        return spans.as_counts(column, self.unit) if pa.types.is_duration(column.type) else column
