"""What the readers of contact plans share."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc

from journeys.base import cells
from journeys.base.columns import Array, Column
from journeys.base.errors import InputError, warn
from journeys.base.text import count_of
from journeys.io.options import Options
from journeys.io.table.build import build
from journeys.io.table.roles import Roles
from journeys.io.table.rows import Rows
from journeys.model.evolving.graph import EvolvingGraph
from journeys.model.evolving.rates import BITS, BYTES

ROLES = {"source": 0, "target": 1, "start": 2, "end": 3, "delay": 4}
HEADERS = ("source", "target", "start (s)", "end (s)", "delay (s)")


def rate_columns(rate: pa.ChunkedArray, unit: str) -> dict[str, pa.ChunkedArray]:
    """The attributes for a plan's own figures of data rate, if it has any."""
    if rate.null_count == len(rate):
        return {}
    return {"rate": rate, "rate_unit": pa.chunked_array([pa.repeat(unit, len(rate))])}


def units_of_bit_rates(is_zero: Column) -> pa.ChunkedArray:
    """`rate_unit` for a plan in which 0 carries nothing. In bits it is HDTN's word for no limit."""
    return pc.if_else(is_zero, BYTES, BITS)


def build_plan(
    rows: Rows,
    roles: Roles,
    options: Options,
    *,
    default_delay: int | None = None,
    has_contacts: object = False,
) -> EvolvingGraph:
    """The graph of a plan whose starts and ends are no longer text.

    A node stays in the graph even if all its contacts are left out. `has_contacts` says that the
    file had some, even if there are no rows.
    """
    if not (len(rows.table) or has_contacts):
        warn(rows.about("the plan has no contacts"))
    with rows.locating_errors(roles):
        if options.duration is not None:
            raise InputError("the contacts of a plan have their own end, so duration= cannot apply")
        cells.require_filled(rows.table[roles["end"]], "end")
        backwards = pc.less(rows.table[roles["end"]], rows.table[roles["start"]]).fill_null(False)
    if pc.any(backwards).as_py():
        warn_of_backwards(rows, backwards.to_numpy(), "contact")
        with rows.locating_errors(roles):
            labels = rows.labels(rows, [roles["source"], roles["target"]])
        options = options.with_defaults(nodes=nodes_in(labels))
        kept = pc.invert(backwards).to_numpy()
        rows = replace(rows.where(kept), labels=lambda *_: [one.filter(kept) for one in labels])
    if options.delay is not None and "delay" in roles and not rows.table[roles["delay"]].null_count:
        if len(rows.table):
            warn(rows.about("every contact has its own delay, so the one given was not used"))
        options = replace(options, delay=None)
    options = options.with_defaults(crossing="departure", closed="left")
    return build(rows, roles, options, default_delay=default_delay)


def warn_of_backwards(rows: Rows, backwards: Array, noun: str) -> None:
    """Count the rows that are left out because they end before they start, if there are any."""
    if backwards.any():
        count, first = count_of(int(backwards.sum()), noun), rows.place(int(backwards.argmax()))
        warn(rows.about(f"left out {count} ending before starting, the first at {first}"))


def nodes_in(labels: Sequence[pa.ChunkedArray]) -> set[Any]:
    """The labels in some columns. Given as `nodes`, a set is sorted."""
    return {label for column in labels for label in column.unique().drop_null().to_pylist()}


def named(rows: Rows, options: Options, names: Mapping[str, Any]) -> tuple[Rows, Options]:
    """Rows whose nodes get back the labels that they had before a writer numbered them."""
    if not names:
        return rows, options
    try:
        large = any(isinstance(name, int) and name >= 2**63 for name in names.values())
        labels = pa.array(names.values(), pa.uint64() if large else None)
        numbers = pa.array(names.keys())
    except (pa.ArrowException, OverflowError, TypeError, UnicodeError):
        labels = numbers = pa.nulls(1)
    sound = labels.type in (pa.string(), pa.int64(), pa.uint64()) and not labels.null_count
    if not sound or len(labels.unique()) < len(labels):
        raise InputError(
            rows.about("the nodes' names must be distinct, and all text or all integers")
        )

    def look_up(rows: Rows, positions: Sequence[int]) -> list[pa.ChunkedArray]:
        found = []
        for role, position in zip(ROLES, positions, strict=False):
            column = rows.table[position].cast(pa.string())
            found.append(labels.take(pc.index_in(column, numbers)))
            cells.refuse(found[-1].is_null(), column, role, "has no name, unlike the other nodes")
        return found

    return replace(rows, labels=look_up), options.with_defaults(nodes=labels)
