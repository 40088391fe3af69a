"""From the statements of an A-SABR plan to a graph."""

import re
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from journeys.base.columns import Array
from journeys.base.errors import warn
from journeys.base.ordering import group_openings, ranges
from journeys.base.text import count_of
from journeys.io.files.file import File
from journeys.io.formats import plans
from journeys.io.formats.asabr.words import Words
from journeys.io.formats.pieces import Steps, cut
from journeys.io.options import Options
from journeys.io.table.labels import to_labels
from journeys.model.evolving.graph import EvolvingGraph
from journeys.model.evolving.rates import BYTES

_SPACE = r"(?:\s|#.*+)"
_SIGNATURE = re.compile(rf"{_SPACE}*+e?node{_SPACE}++\d++{_SPACE}++\S")
_PLAIN = ("evl", "eto", "qd", "pevl", "peto", "pqd")
_BUDGETED = ("pbevl", "pbeto", "pbqd")
_SEGMENTED = ("seg", "pseg")
_MARKERS = (*_PLAIN, *_BUDGETED, *_SEGMENTED)
_LISTS = ("rate", "delay")
_WORD = r"(?i)^[a-z]"
_UNKNOWN = "is not node, enode, vnode or contact, and the statement before it is complete"


def recognise(file: File) -> bool:
    """Whether the file opens by declaring a node."""
    return _SIGNATURE.match(file.opening) is not None


def read(file: File, options: Options) -> EvolvingGraph:
    """Read the contacts between the nodes' names, cut where a rate or a delay changes."""
    words = Words(file.text())
    names = _names(words)
    opening, closing = words.statements("contact")
    words.refuse(opening[closing - opening < 7], "needs FROM TO START END [MARKER] RATE DELAY")
    source, target = words.ids(opening + 1), words.ids(opening + 2)
    for offset, ids in enumerate((source, target), 1) if names else ():
        undeclared = ~np.isin(ids, np.array(list(names), np.int64))
        words.refuse(opening[undeclared] + offset, "is the number of no node or enode")
    start, end = words.numbers(opening + 3, "start"), words.numbers(opening + 4, "end")
    pieces = cut(start, end, _steps(words, opening + 5, closing, start, end))
    ends = source.take(pieces.contact), target.take(pieces.contact)
    times = pieces.start, pieces.end, pieces.values["delay"]
    columns = dict(zip(plans.HEADERS, (*ends, *times), strict=True))
    columns |= plans.rate_columns(pa.chunked_array([pieces.values["rate"]]), BYTES)
    rows = words.rows(opening[pieces.contact]).with_columns(columns)
    _warn(words, words.statements("vnode")[0], "left out", "vnode")
    rows, options = plans.named(rows, options, {str(id_): name for id_, name in names.items()})
    return plans.build_plan(rows, plans.ROLES, options)


def _names(words: Words) -> dict[int, Any]:
    """The label of each node, by its number."""
    for keywords in (("vnode",), ("node", "enode")):
        opening, closing = words.statements(*keywords)
        words.refuse(opening[closing - opening < 3], "needs a number and a name")
        # A manager may take any words, but one that opens a line is more likely a wrong keyword.
        rest = ranges(opening + 3, closing - opening - 3)
        opens_line = words.line[rest] > words.line[rest - 1]
        words.refuse(rest[opens_line & words.match(rest, _WORD)], _UNKNOWN)
    _warn(words, opening[closing - opening > 3], "ignored what follows the name of", "node")
    ids, names = words.ids(opening + 1), words.written(opening + 2)
    words.refuse(opening[_repeats(ids)] + 1, "is the number of an earlier node")
    if len(twins := opening[_repeats(names)]):
        _warn(words, twins, "the nodes go by their numbers, as names repeat in", "node")
        names = ids
    return dict(zip(ids.to_pylist(), to_labels([names])[0].to_pylist(), strict=True))


def _repeats(column: pa.ChunkedArray) -> Array:
    return np.flatnonzero(np.asarray(pc.index_in(column, column)) != np.arange(len(column)))


def _steps(
    words: Words, first: Array, closing: Array, start: Array, end: Array
) -> dict[str, Steps]:
    """The rates and the delays, from each contact's words after its end."""
    marked, budgeted = words.are(first, _MARKERS), words.are(first, _BUDGETED)
    listed = words.are(first, (*_SEGMENTED, *_LISTS))
    unknown = ~marked & ~listed & words.match(first, _WORD) & ~words.are(first, ["inf"])
    words.refuse(first[unknown], f"is not a rate, nor one of the markers {', '.join(_MARKERS)}")
    first = first + marked
    words.refuse(first[~listed & (closing - first < 2)], "needs a delay after it")
    words.refuse(first[~listed & ~budgeted & (closing - first > 2)] + 2, _UNKNOWN)
    budgets = first[budgeted] + 2
    words.numbers(ranges(budgets, closing[budgeted] - budgets), "budget")
    _warn(words, first[budgeted], "ignored the budgets of", "contact")
    plain, segmented = np.flatnonzero(~listed), np.flatnonzero(listed)
    lists = _lists(words, first[listed], closing[listed], start[listed], end[listed])
    return {
        name: Steps(
            np.append(plain, segmented[steps.contact]),
            np.append(start[plain], steps.since),
            np.append(words.numbers(first[plain] + offset, name), steps.value),
        )
        for offset, (name, steps) in enumerate(lists.items())
    }


def _lists(
    words: Words, first: Array, closing: Array, start: Array, end: Array
) -> dict[str, Steps]:
    """Intervals START END VALUE after `rate` and `delay`, which older plans repeat for each."""
    words.refuse(first[~words.are(first, _LISTS)], "is neither rate nor delay")
    inside = ranges(first, closing - first)
    words.refuse(
        inside[words.match(inside, _WORD) & ~words.are(inside, (*_LISTS, "inf"))], _UNKNOWN
    )
    heads = inside[words.are(inside, _LISTS)]
    owner = np.searchsorted(first, heads, "right") - 1
    sizes = np.minimum(np.append(heads[1:], closing[-1:]), closing[owner]) - heads - 1
    words.refuse(heads[(sizes == 0) | (sizes % 3 != 0)], "needs intervals of START END VALUE")
    lists = {}
    for name in _LISTS:
        chosen = words.are(heads, [name])
        at = ranges(heads[chosen] + 1, sizes[chosen])[::3]
        contact = np.repeat(owner[chosen], sizes[chosen] // 3)
        words.refuse(np.delete(first, contact), f"has no list of {name}s beside it")
        since, until = words.numbers(at, "start"), words.numbers(at + 1, "end")
        is_first = group_openings(contact)
        gaps = since != np.where(is_first, start[contact], np.roll(until, 1))
        rule = f"the {name}s must cover their contact in order, with no gap or overlap"
        words.refuse(at[gaps], f"is the wrong start: {rule}")
        short = np.roll(is_first, -1) & (until != end[contact])
        words.refuse(at[short | (until < since)] + 1, f"is the wrong end: {rule}")
        lists[name] = Steps(contact, since, words.numbers(at + 2, name))
    return lists


def _warn(words: Words, positions: Array, action: str, noun: str) -> None:
    if len(positions):
        rows = words.rows(positions)
        warn(rows.about(f"{action} {count_of(len(positions), noun)}, the first at {rows.place(0)}"))
