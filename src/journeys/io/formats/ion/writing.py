"""From a graph to the commands of an ionrc file, all of which ION loads."""

import json
import time
from dataclasses import replace
from typing import IO

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from journeys.base.columns import Array
from journeys.base.errors import InputError
from journeys.base.ordering import group_openings
from journeys.base.text import count_of
from journeys.io.export import Export
from journeys.io.formats.ion.separating import pair_keys, separated
from journeys.io.formats.ion.spells import Spells
from journeys.io.formats.plan_rows import LAST_UNIX_TIME, PlanRows, text_of
from journeys.io.table.spelling import spelled, write_lines
from journeys.model.evolving.rates import BYTES
from journeys.times.text import spans

_HIGHEST_RATE = 2**32 - 1
_YEAR = 365 * 86_400
# No plan starts three years after it is loaded, and as a Unix time this is in 1973.
_LEAST_UNIX_TIME = 10**8


def write(export: Export, out: IO[bytes]) -> None:
    """Write the ranges, which hold as long as a pair's delays do, and then the contacts."""
    confidence = _confidence(export)
    plan = PlanRows.of(export, BYTES, least_node=1, also="" if confidence is None else "confidence")
    plan = _with_rates(_within_reach(plan, export).with_length(export), export)
    chances = np.ones(len(export.table)) if confidence is None else confidence.fill_null(1)
    plan = separated(plan, np.asarray(chances, np.float64), export)
    if any((times % 1).any() for times in (plan.start, plan.end, plan.delay)):
        export.note("fractions of a second (they are written, but ION cuts them off)")
    lines = [] if plan.origin is None else [_reference_line(plan.origin)]
    # The file is recognised by its opening, so the horizon precedes any long list of names.
    lines.append("m horizon +0")
    lines += [f"# node {number} is named {json.dumps(name)}" for number, name in plan.names.items()]
    out.write("".join(f"{line}\n" for line in lines).encode())
    ranges, delays = _ranges(plan)
    write_lines(out, [*_pieces("range", ranges), text_of(delays)], "")
    ending = [text_of(plan.rate)]
    if confidence is not None:
        ending.append(pc.utf8_replace_slice(spelled(confidence.take(plan.row)), 0, 0, " "))
    contacts = Spells(plan.source, plan.target, plan.start, plan.end)
    write_lines(out, [*_pieces("contact", contacts), *ending], "")


def _reference_line(origin: int) -> str:
    date = str(np.datetime64(origin, "s")) if abs(origin) < 2**62 else ""
    if len(date) != len("2024-05-01T08:30:00") or date.startswith("-"):
        raise InputError(f"an ION plan has years of four digits, and this graph starts {date}")
    return f"@ {date.replace('-', '/').replace('T', '-')}"


def _within_reach(plan: PlanRows, export: Export) -> PlanRows:
    """ION adds each time to a reference, by default the present, and the sum must have 31 bits."""
    if plan.origin is not None and export.graph.zone != "UTC":
        export.note("dates in another zone than UTC, or in none (they are now in UTC)")
    edges = np.append(plan.start, plan.end[plan.end < np.inf])
    timed = plan.start[plan.start > 0] if "start" in export.endless else plan.start
    if plan.origin is None and len(timed) and _LEAST_UNIX_TIME <= timed.min() <= LAST_UNIX_TIME:
        origin = int(timed.min())
        export.note("Unix times as plain numbers (they are now dates)")
        start, end = (_minus(times, origin) for times in (np.maximum(plan.start, origin), plan.end))
        plan = replace(plan, start=start, end=np.maximum(end, 0), origin=origin)
    if plan.origin is not None:
        last = LAST_UNIX_TIME - plan.origin
    else:
        # The plan is to load for a year from now. What has no end lasts a year past all else.
        last = (LAST_UNIX_TIME - int(time.time()) - _YEAR) // _YEAR * _YEAR
        if not (plan.end[plan.end < np.inf] > last).any():
            last = min(last, int(edges.max(initial=0)) + _YEAR)
    lost = (plan.start >= last) | (plan.start + (plan.origin or 1) <= 0)
    if (plan.origin is not None and plan.origin <= 0) or lost.any():
        count = count_of(int(lost.sum()) or len(lost), "contact")
        export.note(f"times before 1970 or from 2038 on (they are written, but ION drops {count})")
    return plan.ending_by(last, export)


def _minus(times: Array, origin: int) -> Array:
    columns = pa.chunked_array([times]), spans.repeat(origin, len(times))
    difference: Array = spans.combine("subtract", *columns, "the times").to_numpy()
    return difference


def _with_rates(plan: PlanRows, export: Export) -> PlanRows:
    lacking, excessive = ~(plan.rate > 0), plan.rate > _HIGHEST_RATE
    if lacking.any():
        export.note(
            f"contacts without a rate, or with rate 0 ({lacking.sum():,} now have the highest, "
            f"{_HIGHEST_RATE:,} B/s; rate= gives another)"
        )
    if excessive.any():
        export.note(f"rates above {_HIGHEST_RATE:,} B/s ({excessive.sum():,} lowered to that)")
    return replace(plan, rate=np.where(lacking | excessive, _HIGHEST_RATE, plan.rate))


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


def _ranges(plan: PlanRows) -> tuple[Spells, Array]:
    """Ranges and their delays. The two directions of a pair are cut at the same moments.

    ION lends a range from A to B to the way back, and lets only one with the same start replace it.
    """
    tail, head = pair_keys(plan)
    low, high, start = np.minimum(tail, head), np.maximum(tail, head), np.floor(plan.start)
    order = np.lexsort((start, high, low))
    plan, start, is_back = plan.take(order), start[order], (tail > head)[order]
    opens = group_openings(low[order], high[order])
    positions = np.arange(len(order))
    pair_begin = np.maximum.accumulate(np.where(opens, positions, 0))
    latest, changes = [], opens.copy()
    for way in (is_back, ~is_back):
        # The last contact so far of this pair in this direction, or else -1.
        so_far = np.maximum.accumulate(np.where(way, positions, -1))
        latest.append(np.where(so_far >= pair_begin, so_far, -1))
        before = np.where(opens, -1, np.roll(latest[-1], 1))
        changes |= way & (before >= 0) & (plan.delay != plan.delay[before])
    moments = np.maximum.accumulate(np.where(opens | group_openings(start), positions, 0))
    firsts = np.unique(moments[changes])
    following = np.append(firsts, len(order))[1:]
    reach = np.maximum.reduceat(np.ceil(plan.end), np.flatnonzero(opens)) if len(order) else start
    ends = np.where(
        np.append(opens, True)[following],
        reach[np.cumsum(opens)[firsts] - 1],
        np.append(start, 0)[following],
    )
    # The way back comes first, so that ION has no lent range to replace.
    back, forth = (contact[following - 1] for contact in latest)
    back[(forth >= 0) & (plan.delay[back] == plan.delay[forth])] = -1
    chosen = np.column_stack([back, forth]).ravel()
    stretch, chosen = np.repeat(np.arange(len(firsts)), 2)[chosen >= 0], chosen[chosen >= 0]
    ranges = Spells(plan.source[chosen], plan.target[chosen], start[firsts][stretch], ends[stretch])
    return ranges, plan.delay[chosen]
