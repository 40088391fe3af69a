"""Where a table starts in a text, what divides its cells and what its columns are called."""

import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from itertools import islice
from typing import NamedTuple

from journeys.base.errors import InputError, warn
from journeys.base.text import show_label
from journeys.io.files.text import Text
from journeys.io.options import Columns
from journeys.io.table.passes import names_passes
from journeys.io.table.roles import REQUIRED, names_required, role_of
from journeys.times.text.parsing import is_time

_LINES_SEARCHED = 500
_BYTES_SEARCHED = 2**18
_ROWS_COMPARED = 10
# Each column has its cost, however few rows there are.
WIDEST = 10_000
_LINE = re.compile(rb'(?m)^(?=[ \t,;|]*+[^\s,;|])(?:(?<![^,;\t\n])"[^"]{0,999}+"|[^\n])*+\n')
_GAPS = {"", "na", "n/a", "#n/a", "nan", "nat", "null", "none", "-", "?", "\\n"}
_PLAIN_TIME = re.compile(r"\d{9}|\d+[-/:]\d|.*[a-zA-Z]{3}")
_QUOTED = r'"(?:[^"]++|"")*+"'


class Layout(NamedTuple):
    """The shape of a table. `headers` is None if it has none, and its rows start at `offset`."""

    delimiter: str
    width: int
    headers: list[str] | None
    offset: int


class _Line:
    def __init__(self, match: re.Match[bytes]) -> None:
        self.start, self.end = match.span()
        self.text = match[0].decode()[:-1]
        self.is_comment = self.text.lstrip().startswith(("#", "%", "//"))
        bare = re.sub(r"(?<=[,;])\t", "", re.sub(_QUOTED, "_", self.text))
        self.delimiter = next((one for one in "\t;,|" if bare.count(one) >= 2), " ")

    def cells(self, delimiter: str) -> list[str]:
        text = self.text.lstrip(" ")
        if delimiter == " ":
            found = re.finditer(rf"({_QUOTED}|[^ \t]+)", text)
        else:
            between = re.escape(delimiter)
            found = re.finditer(rf"( *{_QUOTED} *|[^{between}]*){between}", text + delimiter)
        return [_unquoted(cell[1].strip()) for cell in islice(found, WIDEST + 1)]

    def has_times(self, delimiter: str) -> bool:
        return any(map(is_time, self.cells(delimiter)))


def _unquoted(cell: str) -> str:
    return cell[1:-1].replace('""', '"').strip() if re.fullmatch(_QUOTED, cell) else cell


def find_layout(text: Text, columns: Columns) -> Layout:
    """The layout of the table under any titles and comments."""
    lines = list(_first_lines(text))
    placed = {role: column for role, column in columns.items() if column is not None}
    if all(role in placed for role in REQUIRED) and not any(
        isinstance(c, str) for c in placed.values()
    ):
        return _by_shape(text, lines, needs_header=False)
    found = list(islice(_headers(lines, columns, names_required), _ROWS_COMPARED))
    found = found or list(islice(_headers(lines, columns, names_passes), _ROWS_COMPARED))
    if not found:
        return _by_shape(text, lines, needs_header=True)
    *_, index, layout = min(found)
    if layout.width > WIDEST:
        raise text.error(f"the table has more than {WIDEST:,} columns")
    for line in lines[:index]:
        cells = line.cells(layout.delimiter)
        shaped = len(cells) == layout.width and all(cells) and any(map(is_time, cells))
        if shaped and not line.is_comment and layout.delimiter != " ":
            _warn_of_row_above(text, line)
            break
    return layout


def _warn_of_row_above(text: Text, line: _Line) -> None:
    cause = "this looks like a row, but was left out because it is above the header"
    warn(str(text.error(cause, text.line_at(line.start))))


def _first_lines(text: Text) -> Iterator[_Line]:
    """The lines that may hold the header, and some rows after. Long lines make for fewer."""
    size = 0
    for count, match in enumerate(islice(_LINE.finditer(text.data), _LINES_SEARCHED)):
        size += len(match[0])
        if size > _BYTES_SEARCHED and count > _ROWS_COMPARED:
            return
        yield _Line(match)


def _headers(
    lines: Sequence[_Line], columns: Columns, names_columns: Callable[[list[str], Columns], bool]
) -> Iterator[tuple[bool, bool, bool, int, Layout]]:
    """Each line that names the columns, after what counts against it: a title may name them too."""
    for index, line in enumerate(lines):
        headers = line.cells(line.delimiter)
        if line.is_comment:
            first = re.sub(r"^[#%/]+\s*", "", headers[0])
            headers[:1] = [first] if first or line.delimiter != " " else []
        if not names_columns(headers, columns):
            continue
        rows = [row for row in lines[index + 1 :] if not row.is_comment][:_ROWS_COMPARED]
        headers = _fitted(headers, line, rows)
        misfit = any(len(row.cells(line.delimiter)) != len(headers) for row in rows[:1])
        if not (misfit and line.is_comment):
            layout = Layout(line.delimiter, len(headers), headers, line.end)
            titled = any(not row.has_times(line.delimiter) for row in rows[:1])
            yield line.is_comment, misfit or titled, line.delimiter == " ", index, layout
            if not (misfit or titled or line.is_comment):
                return


def _fitted(headers: list[str], line: _Line, rows: Sequence[_Line]) -> list[str]:
    """The headers with an empty one added or removed where the rows clearly have it so."""
    table = [row.cells(line.delimiter) for row in rows]
    widths = set(map(len, table))
    if len(widths) != 1 or (width := widths.pop()) == len(headers):
        return headers
    if not any(headers[width:]) and not any(any(row[len(headers) :]) for row in table):
        return (headers + [""] * width)[:width]
    # R gives its quoted row names no header, and pandas prints only spaces above its index.
    index = {row[0] for row in table if row[0].isdecimal()}
    marked = line.text.startswith(" ") or all(row.text.startswith('"') for row in rows)
    return (
        ["", *headers]
        if marked and width == len(headers) + 1 and len(index) == len(table)
        else headers
    )


def _by_shape(text: Text, lines: Sequence[_Line], *, needs_header: bool) -> Layout:
    """The table that starts with the first row that has a time, or with a header just above it."""
    lines = [line for line in lines if not line.is_comment] or lines
    if not lines:
        raise text.error("the file has only empty rows")
    delimiter = Counter(line.delimiter for line in reversed(lines)).most_common(1)[0][0]
    width = Counter(len(line.cells(delimiter)) for line in reversed(lines)).most_common(1)[0][0]
    first = next((k for k, line in enumerate(lines) if _is_row(line, delimiter, width)), len(lines))
    table = [line.cells(delimiter) for line in lines]
    top = first
    while top and len(table[top - 1]) == width and not lines[top - 1].is_comment:
        top -= 1
    # Rows whose times are bad lie between the header and the first sound row.
    labels = {cell for row in table[first:] for cell in row if cell and not is_time(cell)}
    above = range(top, first)
    named = [k for k in above if len(set(map(role_of, table[k])) - {None}) > 1]
    unlike_rows = [k for k in above if not _is_bad_row(table[k], labels)]
    if named or unlike_rows:
        header = named[0] if named else unlike_rows[-1]
        if header > top and all(table[header - 1]) and delimiter != " " and not named:
            _warn_of_row_above(text, lines[header - 1])
        return Layout(delimiter, width, table[header], lines[header].end)
    if needs_header or top == len(lines):
        raise _no_header(text, lines, table[first:][:_ROWS_COMPARED])
    return Layout(delimiter, width, None, lines[top].start)


def _is_bad_row(cells: Sequence[str], labels: set[str]) -> bool:
    """Whether a line without a time has a gap where one could be, or shares a label with a row."""
    if not any(cells[1:]):  # A title.
        return False
    gaps = (cell.lower() in _GAPS for cell in cells[1:])
    return any(gaps) or not labels.isdisjoint(cells)


def _is_row(line: _Line, delimiter: str, width: int) -> bool:
    """A row of the wrong width counts if it is mostly numbers, so that it is reported."""
    cells = line.cells(delimiter)
    times = sum(map(is_time, cells))
    return times > 0 and (len(cells) == width or 2 * times > len(cells) > 1)


def _no_header(text: Text, lines: Sequence[_Line], rows: Sequence[list[str]]) -> InputError:
    shown = "".join(
        f"\n    {show_label(line.text[:80].strip().expandtabs())}" for line in lines[:3]
    )
    return text.error(
        f"no header says what the columns are. The file starts:{shown}\nGive {_readings(rows)}"
    )


def _readings(rows: Sequence[list[str]]) -> str:
    """The options that would read these rows."""
    columns = list(zip(*rows, strict=False))
    timed = [k for k, cells in enumerate(columns) if all(map(is_time, cells))]
    # Dates and Unix times leave no doubt, and numbers with fractions are no labels.
    plain = [k for k in timed if all(map(_PLAIN_TIME.match, columns[k]))]
    labels = [k for k in range(len(columns)) if k not in timed or "." not in "".join(columns[k])]
    timed, width = plain or timed or [2], len(columns)
    formats = {
        'format="snap" for rows of `u v t`': width == 3 and 2 in timed and {0, 1} <= {*labels},
        'format="tglib" for rows of `u v t delay`': width == 4
        and 2 in timed
        and {0, 1} <= {*labels}
        and all(map(is_time, columns[3]))
        and 3 not in plain,
        'format="sociopatterns" for rows of `t i j`': 0 in timed and {1, 2} <= {*labels},
    }
    start = 2 if 2 in timed else timed[0]
    source, target = [k for k in dict.fromkeys([*labels, 0, 1, 2]) if k != start][:2]
    positions = f'columns={{"source": {source}, "target": {target}, "start": {start}}}'
    fitting = "".join(f"{reading}, or " for reading, fits in formats.items() if fits)
    return f"{fitting}positions such as {positions}"
