"""From a graph to the commands of an ionrc file."""

import json
from typing import IO

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from journeys.base.columns import Array
from journeys.base.errors import InputError
from journeys.base.ordering import group_openings
from journeys.base.text import count_of
from journeys.io.export import Export
from journeys.io.formats import plans
from journeys.io.formats.ion.ranges import Spells, find_ranges
from journeys.io.formats.plan_rows import PlanRows, text_of
from journeys.io.table import spans
from journeys.io.table.spelling import spelled, write_lines


def write(export: Export, out: IO[bytes]) -> None:
    """Write the contacts, and a range for each run of a pair's contacts that share a delay."""
    confidence = _confidence(export)
    plan = PlanRows.of(
        export, plans.BYTES, least_node=1, also="" if confidence is None else "confidence"
    )
    contacts = Spells(plan.source, plan.target, plan.start, plan.end)
    if plan.start.min(initial=0) < 0:
        raise InputError("an ION plan has no times below 0; shift the graph's times first")
    ranges, delays = _ranges(export, contacts, plan.delay)
    lines = []
    if plan.origin is not None:
        date = str(np.datetime64(plan.origin, "s"))
        if len(date) != len("2024-05-01T08:30:00") or date.startswith("-"):
            raise InputError(f"an ION plan has years of four digits, and this graph starts {date}")
        lines.append(f"@ {date.replace('-', '/').replace('T', '-')}")
        if export.schedule.clock.time_type.zone != "UTC":
            export.note("dates in another zone than UTC, or in none (they are now in UTC)")
    # The file is recognised by its opening, so the horizon precedes any long list of names.
    lines.append("m horizon +0")
    lines += [f"# node {number} is named {json.dumps(name)}" for number, name in plan.names.items()]
    out.write("".join(f"{line}\n" for line in lines).encode())
    write_lines(out, [*_pieces("range", ranges), text_of(delays)], "")
    ending = [spelled(plan.rate)]
    if confidence is not None:
        ending.append(pc.utf8_replace_slice(spelled(confidence.take(plan.row)), 0, 0, " "))
    write_lines(out, [*_pieces("contact", contacts), *ending], "")


def _confidence(export: Export) -> pa.ChunkedArray | None:
    column = export.attributes.get("confidence")
    if column is None or not spans.is_numeric(column):
        return None
    return (
        column
        if pc.all(pc.and_(pc.greater_equal(column, 0), pc.less_equal(column, 1))).as_py()
        else None
    )


def _pieces(noun: str, spells: Spells) -> list[pa.ChunkedArray | str]:
    source, target, start, end = map(text_of, spells)
    return [f"a {noun} +", start, " +", end, " ", source, " ", target, " "]


def _ranges(export: Export, contacts: Spells, delay: Array) -> tuple[Spells, Array]:
    order = np.lexsort((contacts.start, contacts.target, contacts.source))
    source, target, start, end = (column[order] for column in contacts)
    same_pair = ~group_openings(source, target)[1:]
    if (same_pair & (start[1:] < end[:-1])).any():
        export.note("contacts of one pair that overlap (they are written, but ION refuses them)")
    firsts = np.flatnonzero(group_openings(source, target, delay[order]))
    # A range must outlast the start of its last contact, yet end for the next range to be chosen.
    reach = np.where(end > start, end, start + 1)
    ends = np.maximum.reduceat(reach, firsts) if len(firsts) else reach
    following = np.append(np.where(same_pair[firsts[1:] - 1], start[firsts[1:]], np.inf), np.inf)
    ranges = Spells(source[firsts], target[firsts], start[firsts], np.minimum(ends, following))
    delays = delay[order][firsts]
    changed = int((delays[find_ranges(contacts, ranges, symmetric=True)] != delay).sum())
    if changed:
        export.note(f"two delays for one pair at one time ({count_of(changed, 'contact')} changed)")
    return ranges, delays
