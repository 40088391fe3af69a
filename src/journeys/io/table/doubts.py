"""Warnings of what a table may mean, other than how it was read. Each names its option."""

import math

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from journeys.base import cells
from journeys.base.errors import warn
from journeys.io.options import Options
from journeys.io.table.roles import Roles, is_departure, may_be, split_header
from journeys.io.table.rows import Rows
from journeys.times.reading import UNIT_DIGITS
from journeys.times.text import spans
from journeys.times.text.parsing import is_time
from journeys.times.text.units import YEAR_10000

_BOTH_WAYS = {
    **dict.fromkeys(("type", "edgetype", "direction"), "^(undirected|mutual)$"),
    "directed": "^(false|no|0)$",
}
"""By header, the cells that say that a row has no direction."""

_HOUR, _MINUTE = r"([01]\d|2\d)", r"[0-5]\d"
_PACKED = {
    "hhmm": ("clock times", rf"^(\d|{_HOUR})?{_MINUTE}$|^\d$", 4),
    "hhmmss": ("clock times", rf"^{_HOUR}{_MINUTE}{_MINUTE}$", 6),
    "yyyymmdd": ("dates", r"^(19|20)\d\d(0[1-9]|1[0-2])(0[1-9]|[12]\d|3[01])$", 8),
}
# Six plain numbers all end below 60 once in 20 times, which is enough only under `departure`.
_TOO_MANY_FOR_CHANCE = {True: 6, False: 24}
_MOST_NAMED = 5
_DAYS = 25_569, 73_051  # 1970 and 2100, as spreadsheets count.


def warn_of_idle_direction(rows: Rows, roles: Roles) -> None:
    """Some tables, such as Gephi's, say in a column which rows lead both ways."""
    for position, header in enumerate(rows.table.column_names):
        both_ways = _BOTH_WAYS.get(split_header(header)[0])
        if both_ways is None or position in roles.values():
            continue
        try:
            words = rows.table[position].cast(pa.large_string())
        except pa.ArrowException:
            continue
        if pc.any(pc.match_substring_regex(words, both_ways, ignore_case=True)).as_py():
            warn(
                rows.about(
                    f"the column {header!r} marks rows as undirected, but was kept and not used, "
                    "so each leads one way; directed=False or directed=True settles it for all"
                )
            )


def warn_of_instant_travel(rows: Rows, roles: Roles, options: Options) -> None:
    """Rows without a length or a delay, where a header suggests that they have one."""
    stated = {*roles, *options.columns} & {"end", "arrival", "duration"}
    if stated or "delay" in options.columns or options.duration is not None:
        return
    headers = rows.table.column_names
    idle = [k for k in range(len(headers)) if k not in roles.values()]
    if lengths := [k for k in idle if split_header(headers[k])[0] == "duration"]:
        position = lengths[0]
        as_delay = f', or columns={{"delay": {position}}} if it is how long a crossing takes'
        cause = (
            f"the column {headers[position]!r} was kept but not used, so the rows are instants"
            f"{'' if 'delay' in roles or options.delay else ' and travel takes no time'}. Give "
            f'columns={{"duration": {position}}} if it is how long a link is present'
        )
        warn(rows.about(cause + as_delay * ("delay" not in roles)))
        return
    likely = [k for k in idle if may_be("arrival", headers[k]) or may_be("delay", headers[k])]
    likely = [k for k in likely if holds_times(rows.table[k])]
    if "delay" in roles or options.delay is not None:
        return
    if likely or is_departure(headers[roles["start"]]):
        timed = likely or [k for k in idle if headers[k] and holds_times(rows.table[k])]
        names = ", ".join(repr(headers[k][:40]) for k in timed[:_MOST_NAMED])
        advice = (
            f"; if one of the unread columns ({names}) says otherwise, give "
            f'columns={{"arrival": {timed[0]}}} or columns={{"delay": {timed[0]}}} with its '
            "position. Else delay= settles it"
            if timed
            else "; delay= gives the time that it takes, and delay=0 settles it as it is"
        )
        cause = (
            "the departures have no arrival, delay or end, so travel is instant and takes no time"
        )
        warn(rows.about(cause + advice))


def warn_of_idle_arrival(rows: Rows, roles: Roles, options: Options) -> None:
    """In a timetable, `delay` beside `ETA` is how late it is, and not how long it takes."""
    headers = rows.table.column_names
    if "delay" not in roles or options.columns.keys() & {"delay", "arrival"}:
        return
    if split_header(headers[roles["delay"]])[0] != "delay" or not is_departure(
        headers[roles["start"]]
    ):
        return
    for position, header in enumerate(headers):
        role = next((one for one in ("arrival", "delay") if may_be(one, header)), None)
        if role and position not in roles.values() and holds_times(rows.table[position]):
            unset = ', "delay": None' * (role == "arrival")
            warn(
                rows.about(
                    f"the column {headers[roles['delay']]!r} was taken for the time of travel, and "
                    f'{header!r} was not used. If it is lateness, give columns={{"{role}": '
                    f'{position}{unset}}}; if not, columns={{"delay": {roles["delay"]}}} settles it'
                )
            )
            return


def holds_times(column: pa.ChunkedArray) -> bool:
    """Whether the first value could be a time or a span."""
    first = cells.first_text(column)
    return pa.types.is_temporal(column.type) or is_time(first) or spans.is_span(first)


def warn_of_packed_times(rows: Rows, roles: Roles) -> None:
    """0850 is a number too, and 60 before 0910."""
    columns = [rows.table[roles[role]] for role in ("start", "end", "arrival") if role in roles]
    headers = rows.table.column_names
    if split_header(headers[roles["start"]])[1] or not len(rows.table):  # It names a unit.
        return
    if not all(cells.is_text(column) or spans.is_numeric(column) for column in columns):
        return
    is_timetable = is_departure(headers[roles["start"]])
    if is_timetable and all(map(cells.is_text, columns)):  # 8.30, as much of Europe writes it.
        dotted = cells.joined(columns)
        if cells.all_match(dotted, rf"^[012]?\d\.{_MINUTE}$") and not cells.all_match(
            dotted, r"\.(00|25|50)$"
        ):
            _warn_of_spelling(rows, cells.first_text(dotted), "clock times", "hhmm")
            return
    for spelling, (meaning, pattern, width) in _PACKED.items():
        if not all(cells.all_match(column[:64].cast(pa.string()), pattern) for column in columns):
            continue
        words = cells.joined(columns).unique().drop_null()
        if (
            len(words)
            and cells.all_match(words, pattern)
            and _is_no_chance(words, width, is_timetable)
        ):
            _warn_of_spelling(rows, words[0].as_py(), meaning, spelling)
            return


def warn_of_serial_dates(rows: Rows, roles: Roles) -> None:
    """A spreadsheet may save dates as its count of days, and so may a report in MJD."""
    if "end" not in roles or split_header(rows.table.column_names[roles["start"]])[1]:
        return
    start, end = (
        cells.cast(pc.replace_substring(head.cast(pa.string()), ",", "."), pa.float64())
        for head in (rows.table[roles[role]][:64] for role in ("start", "end"))
    )
    if start is None or end is None or not len(start):
        return
    first, lengths = start.to_numpy(), pc.subtract(end, start).to_numpy()
    if np.all((first > _DAYS[0]) & (first < _DAYS[1]) & (lengths > 0) & (lengths < 1)):
        warn(
            rows.about(
                f"times such as {first[0]:.5f} look like a spreadsheet's count of days, but were "
                "read as plain numbers, so a delay is in days too; save them as dates, or "
                'times="numbers" settles it as it is'
            )
        )


def _warn_of_spelling(rows: Rows, example: str, meaning: str, spelling: str) -> None:
    warn(
        rows.about(
            f"times such as {example} look like {meaning}, but were read as plain numbers; "
            f'times="{spelling}" reads them so, and times="numbers" settles it as it is'
        )
    )


def _is_no_chance(words: pa.Array, width: int, is_timetable: bool) -> bool:
    """Whether digits that could all be clock times or dates are unlikely as mere numbers."""
    are_full = pc.all(pc.equal(pc.binary_length(words), width)).as_py()
    padded = pc.and_(pc.starts_with(words, "0"), pc.equal(pc.binary_length(words), width))
    values = words.cast(pa.int64()).to_numpy()
    if width == 8:
        return True
    if pc.any(padded).as_py():
        return bool(values.max() >= 100)
    if are_full and is_timetable:
        return bool((values % 50).any())
    varied = min(len(np.unique(values % 100)), len(np.unique(values // 100))) > 2
    return bool(width == 4 and varied and len(values) >= _TOO_MANY_FOR_CHANCE[is_timetable])


def warn_of_blank_ends(rows: Rows, roles: Roles) -> None:
    """A blank end is an instant here, and elsewhere often a link that is still open."""
    column = rows.table[roles["end"]]
    flag = rows.table.schema.get_field_index("endless_end")
    blank = column.is_null()
    if flag >= 0 and rows.table[flag].type == pa.bool_():
        blank = pc.and_not(blank, rows.table[flag])
    if (row := cells.first_row(blank)) >= 0:
        warn(
            rows.about(
                f"rows with a blank end, first at {rows.place(row)}, were read as instants; "
                'blank_end="open" makes them last for ever, and blank_end="instant" settles it as '
                "it is"
            )
        )


def warn_of_far_dates(rows: Rows, start: pa.ChunkedArray, options: Options) -> None:
    """Milliseconds read as seconds give dates all the same, tens of thousands of years on."""
    unit = options.graph.get("unit")
    if unit and spans.is_numeric(start) and len(start):
        earliest = float(pc.min(start).as_py())
        if YEAR_10000 * 10 ** UNIT_DIGITS[unit] <= earliest < math.inf:
            cause = f'with unit="{unit}" all the times are past the year 9999; is their unit finer?'
            warn(rows.about(cause))
