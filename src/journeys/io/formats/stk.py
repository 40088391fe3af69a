"""STK's access report: a table of passes under each heading `A-To-B`."""

import re

import numpy as np
import pyarrow.compute as pc

from journeys.base.columns import Mask
from journeys.base.errors import InputError, warn
from journeys.io.files.file import File
from journeys.io.formats.reports import HEADER, Report, build_passes, latest, opening_of
from journeys.io.options import Options
from journeys.model.evolving.graph import EvolvingGraph

_NO_ACCESS = "No Access(?:es)? Found"
_STATISTICS = r"^(?:(?:Min|Max|Mean|Total) Duration|(?:Global |Section )?Statistics)(?:$|[\s,;])"
_GAP = r'[ \t,;"]++'
# Each has a key of plain text, which is much faster to look for.
_SIGNATURES = {
    "-To-": r"-To-\S{1,200}+[ \t]*+\n\s*+-{3,}+\s*+"
    rf"(?:{_NO_ACCESS}|[^,;|\t\n]{{0,200}}{HEADER})",
    "Stop Time": rf'(?m)^[ \t"]*+Access{_GAP}Start Time \(\w++\){_GAP}Stop Time \(\w++\)'
    rf"(?:{_GAP}Duration \(\w++\))?(?:{_GAP})?$",
    "No Access": rf"Access Summary Report\s++{_NO_ACCESS}",
    # A title that lists thousands of objects is longer than the opening.
    ", ": r", (?:(?:Satellite|Facility|Place|Target|Aircraft|Ship)-[^\s,]++\n?, ){50}",
}


def recognise(file: File) -> bool:
    """Whether a heading, the header or the title of the report comes early in the file."""
    opening = opening_of(file)
    return any(key in opening and re.search(one, opening) for key, one in _SIGNATURES.items())


def read(file: File, options: Options) -> EvolvingGraph:
    """Read the passes of every block. Several reports may follow each other."""
    report = Report(file.text())
    statistics, no_access = report.matching(_STATISTICS), report.matching(f"^{_NO_ACCESS}")
    headers = report.matching(HEADER) & ~statistics
    above_table = np.append((headers | no_access)[1:], False)
    headings = report.matching(r"^[^\s,]+-To-[^\s,]+$") | (
        above_table & report.matching(r"^[^:]+-To-[^:]+$")
    )
    headers &= ~headings
    known = statistics | no_access | headers | headings
    if not known.any():
        raise InputError(f"{file.name}: this is not an access report, which has blocks A-To-B")
    like_passes = report.like_passes() & ~known
    body = ~known & ~_titles(known | like_passes, headings | no_access)
    report.refuse(
        headers & ~np.append(False, headings[:-1]),
        "has no heading A-To-B above it to say whose passes these are. STK's CSV export leaves "
        "that out: save the report as text, or add the columns satellite and station",
    )
    in_table = _under(headers, known)
    rows = report.table(headers, body & in_table, ["UTCG"])
    report.refuse(body & ~in_table, "is in no table under a heading A-To-B")
    report.refuse(headings & report.matching("-To-(.*-)?To-"), "can be split at more than one -To-")
    if statistics.any() and body[-1]:
        warn(
            rows.about("the last table lacks the statistics of the others; is the file cut short?")
        )
    pairs = pc.extract_regex(report.lines.filter(headings), r"^(?P<a>.+?)-To-(?P<b>.+)$").flatten()
    block = np.cumsum(headings)[body] - 1
    return build_passes(rows, [names.take(block) for names in pairs], pairs, options)


def _titles(known: Mask, openings: Mask) -> Mask:
    """The other lines, where the next known one opens a block."""
    return ~known & _under(openings[::-1], known[::-1])[::-1]


def _under(wanted: Mask, known: Mask) -> Mask:
    """The lines for which the last known one is among those wanted."""
    above = latest(known)
    return np.asarray((above >= 0) & wanted[above])
