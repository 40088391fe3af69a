"""The starts, ends and delays of a table, from whichever columns and options state them."""

from typing import Any

import pyarrow as pa
import pyarrow.compute as pc

from journeys.base.errors import InputError, warn
from journeys.io.options import ROLES, Options, Span
from journeys.io.table import cells, spans
from journeys.io.table.roles import Roles, split_header
from journeys.io.table.rows import Rows
from journeys.io.table.times import SPAN_ROLES, made_endless, read_times
from journeys.io.table.units import name_of

_TIME_ROLES = ROLES[2:]
# How `EvolvingGraph.to_table` marks infinities among datetimes.
_ENDLESS_FLAGS = {"start": ("endless_start", -1), "end": ("endless_end", 1)}


class TimeColumns:
    """The time columns of a table, all in the terms of its start column."""

    def __init__(self, rows: Rows, roles: Roles, options: Options) -> None:
        table, self._options = rows.table, options
        given = {role: table[roles[role]] for role in _TIME_ROLES if role in roles}
        self._columns, mark = read_times(given, options, rows.delimiter)
        self.mark = mark or ("," if rows.delimiter == ";" else None)
        self.used = set(roles.values())
        self._restore_infinities(table)
        self._start = self._columns.pop("start")
        cells.require_filled(self._start, "start")
        self._dated = pa.types.is_timestamp(self._start.type)
        self._unit = self._reconcile_units(rows, roles)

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
            elif not chosen and unit != "s":  # Times that name no unit are mostly seconds.
                warn(
                    rows.about(
                        f"the column {headers[role]!r} names a unit and {headers['start']!r} does "
                        "not, so its numbers were taken as they are; if the units differ, name "
                        "both in the headers"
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
            return self._start, None if end is None or end.null_count == len(end) else end
        operation = "subtract" if stamped_at_end else "add"
        duration = self._span(duration, "duration")
        other = spans.combine(operation, self._start, duration, "the times and the duration")
        return (other, self._start) if stamped_at_end else (self._start, other)

    def delay(self, default: Span | None) -> Any:
        """A column of delays, or one for all rows."""
        given = self._options.delay
        fallback = default if given is None else given
        role = "arrival" if "arrival" in self._columns else "delay"
        column = self._columns.get(role)
        if column is None or (column.null_count == len(column) and fallback is not None):
            if fallback and self._unit:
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
            column = spans.combine("subtract", arrival, self._start, "departures and arrivals")
            early = cells.first_row(pc.less(arrival, self._start))
            if early >= 0:
                raise InputError("the arrival is before the departure", early)
        if fallback is None or not column.null_count:
            return self._span(column, "delay") if self._unit else column
        filler = spans.repeat(fallback, len(column))
        return pc.coalesce(self._span(column, "delay"), self._span(filler, "delay"))

    def _span(self, column: pa.ChunkedArray, name: str) -> pa.ChunkedArray:
        """Spans that can be added to the start column."""
        if spans.is_numeric(column) != self._dated:
            return column
        if self._unit is None:
            raise InputError(
                f"the times are {'dates' if self._dated else 'plain numbers'} and the {name} is "
                f"{'a plain number' if self._dated else 'a timedelta'}; "
                'say what numbers count, as with unit="s"'
            )
        if self._dated:
            return spans.as_timedeltas(column, self._unit)
        return spans.as_counts(column, self._unit) if pa.types.is_duration(column.type) else column
