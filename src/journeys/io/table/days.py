"""Tables that keep the day in one column and the time of day in another."""

from dataclasses import replace

import pyarrow as pa
import pyarrow.compute as pc

from journeys.base.errors import InputError
from journeys.io.options import Columns
from journeys.io.table import cells
from journeys.io.table.roles import locate, role_of, split_header
from journeys.io.table.rows import Rows
from journeys.io.table.times import is_time_of_day

_MOMENTS = ("start", "end", "arrival")


def with_days_joined(rows: Rows, columns: Columns) -> Rows:
    """Each column of times such as 08:30 joined to its role's date, or to the column `date`."""
    table, headers = rows.table, rows.table.column_names
    with rows.locating_errors():
        chosen = {position: role for role, position in locate(headers, columns).items()}
    texts = [k for k in range(len(headers)) if cells.is_text(table[k])]
    usual = {k: role for k in texts if k not in chosen and (role := role_of(headers[k]))}
    roles = {k: role for k, role in usual.items() if role not in columns} | chosen
    clocks = [k for k in texts if roles.get(k) in _MOMENTS and is_time_of_day(_first(table[k]))]
    names = {k: split_header(headers[k])[0] for k in usual if k not in clocks}
    shared = [k for k, name in names.items() if name == "date"]
    used = set()
    for clock in clocks:
        own = [k for k, name in names.items() if name.endswith("date") and usual[k] == roles[clock]]
        if len(days := own or shared) == 1:
            with rows.locating_errors({roles[clock]: clock}):
                moments = _joined(table[days[0]], table[clock], roles[clock], own=bool(own))
            table = table.set_column(clock, headers[clock], moments)
            used.add(days[0])
    for day in used:
        # An empty column without a name is dropped, and until then keeps the others in place.
        table = table.set_column(day, "", pa.nulls(len(table)))
    return replace(rows, table=table)


def _first(column: pa.ChunkedArray) -> str:
    row = cells.first_row(column.is_valid())
    return "" if row < 0 else str(column[row].as_py())


def _joined(
    day: pa.ChunkedArray, clock: pa.ChunkedArray, role: str, *, own: bool
) -> pa.ChunkedArray:
    """A row may lack both, or lack the time of a day that it shares with another role."""
    halves = pc.xor(day.is_null(), clock.is_null())
    if (row := cells.first_row(halves if own else pc.and_(halves, day.is_null()))) >= 0:
        raise InputError(f"the {role} needs both a date and a time of day", row)
    return pc.binary_join_element_wise(day.cast(pa.string()), clock.cast(pa.string()), " ")
