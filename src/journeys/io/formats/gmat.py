"""The reports of GMAT's ContactLocator: the passes of each `Target:` over its observers."""

import re

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from journeys.base.columns import Mask, first_true
from journeys.base.errors import InputError
from journeys.base.text import count_of
from journeys.io.files.file import File
from journeys.io.formats.reports import (
    HEADER,
    Report,
    build_passes,
    column_named,
    latest,
    opening_of,
)
from journeys.io.options import Options
from journeys.model.evolving.graph import EvolvingGraph

_NO_EVENTS = "There are no [Cc]ontact events"
_SCALES = ("UTC", "UTCGregorian", "ISO-YD")
_SIGNATURE = re.compile(
    r'(?m)^[ \t"]*+Target:.*+[\s,;"]++(?:Observer:.*+[\s,;"]++)?'
    rf"(?:{_NO_EVENTS}|Start Time \(|(?:Observer|Pass Number) [^,;|\t\n]{{0,200}}{HEADER})"
)


def recognise(file: File) -> bool:
    """Whether a target and the start of its table come early in the file."""
    return _SIGNATURE.search(opening_of(file)) is not None


def read(file: File, options: Options) -> EvolvingGraph:
    """Read a block for each observer, or one table with a column `Observer`."""
    report = Report(file.text())
    targets, observers = report.matching("^Target:"), report.matching("^Observer:")
    if not targets.any():
        raise InputError(f"{file.name}: this is not a contact report, which has a line `Target:`")
    counts = report.matching("^Number of events")
    headers = report.matching(HEADER) & ~targets & ~observers
    if (line := first_true(headers & report.matching("^Pass Number"))) is not None:
        raise report.error(
            "an AzimuthElevationRangeReport or AzimuthElevationRangeRangeRateReport has samples, "
            "and not the starts and stops of passes; set ReportFormat to Legacy",
            line,
        )
    known = targets | observers | counts | headers | report.matching(f"^{_NO_EVENTS}")
    target = latest(targets)
    body = ~known & ((target >= 0) | report.like_passes())
    report.refuse(body & (target < 0), "has no line `Target:` above it")
    report.refuse(body & (latest(headers) < target), "has no header of a table above it")
    rows = report.table(headers, body, _SCALES)
    target_names, observer_names = _names(report, targets), _names(report, observers)
    if column := column_named(rows, "observer"):
        stations = rows.table[column]
    else:
        astray = latest(observers) < latest(targets | counts)
        report.refuse(body & astray, "has no line `Observer:` above it")
        _check_counts(report, body, observers, counts, targets)
        stations = observer_names.take(np.cumsum(observers)[body] - 1)
    satellites = target_names.take(np.cumsum(targets)[body] - 1)
    return build_passes(rows, [satellites, stations], [target_names, observer_names], options)


def _names(report: Report, headings: Mask) -> pa.ChunkedArray:
    report.refuse(headings & report.matching(r"^\w+:$"), "lacks a name")
    return pc.replace_substring_regex(report.lines.filter(headings), r"^\w+:[\s,;]*", "")


def _check_counts(report: Report, body: Mask, observers: Mask, counts: Mask, targets: Mask) -> None:
    """Each `Number of events` counts the rows since the one before."""
    number = r"^Number of events[\s,;]*:[\s,;]*(?P<count>\d{1,18})$"
    report.refuse(counts & ~report.matching(number), "does not end in a count")
    last_lines = np.append(targets[1:], True)
    unclosed = latest(observers) > latest(counts)
    if (line := first_true(last_lines & unclosed)) is not None:
        raise report.error("no `Number of events` follows; is the file cut short?", line)
    digits = pc.extract_regex(report.lines.filter(counts), number).flatten()[0]
    stated, found = digits.cast(pa.int64()).to_numpy(), np.diff(np.cumsum(body)[counts], prepend=0)
    if (block := first_true(stated != found)) is not None:
        raise report.error(
            f"the number of events is {stated[block]}, but the table above has "
            f"{count_of(int(found[block]), 'row')}",
            np.flatnonzero(counts)[block],
        )
