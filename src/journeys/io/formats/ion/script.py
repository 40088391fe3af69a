"""The commands of an ionrc file as columns."""

import re
from dataclasses import dataclass
from decimal import Decimal

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from journeys.base.columns import Array
from journeys.base.errors import InputError
from journeys.io.files.text import Text
from journeys.io.formats.plans import NODE_DIGITS
from journeys.io.table import cells, spans
from journeys.io.table.numbers import to_numbers
from journeys.io.table.rows import Rows
from journeys.io.table.split import padded, split_whitespace
from journeys.io.table.units import YEAR_10000

DIALECTS = 'plans for pyCGR and DtnSim need format="pycgr" or format="dtnsim"'

_WIDEST = 9
_DATE = r"^(\d{4})/(\d\d)/(\d\d)-(\d\d:\d\d:\d\d(?:\.\d{1,6})?)$"
_SHORTEST_DATE = len("2024/05/01-08:30:00")
_NUMBER = r"^\+?(\d+\.?\d*|\.\d+)([eE][+-]?\d\d?)?$"


def _matches(text: pa.ChunkedArray, pattern: str, *, among: pa.ChunkedArray) -> pa.ChunkedArray:
    """Which cells under a mask match. A regular expression is too slow to try on every cell."""
    chosen = among.fill_null(False).to_numpy()
    found = np.zeros(len(text), np.bool_)
    found[chosen] = pc.match_substring_regex(text.filter(chosen), pattern).fill_null(False)
    return pa.chunked_array([found])


def _are_dates(text: pa.ChunkedArray) -> pa.ChunkedArray:
    return _matches(text, _DATE, among=pc.greater_equal(pc.binary_length(text), _SHORTEST_DATE))


@dataclass(frozen=True)
class Commands:
    """The commands of one kind, their places in the script, and the column of each field."""

    rows: Rows
    order: Array
    fields: dict[str, int]
    octal: bool
    """Whether ION would be the one to read them, and take a leading zero for octal."""

    def text(self, field: str) -> pa.ChunkedArray:
        """A field as it was written."""
        return self.rows.table[self.fields[field]]

    def where(self, mask: Array) -> "Commands":
        """The commands under a mask."""
        if mask.all():
            return self
        return Commands(self.rows.where(mask), self.order[mask], self.fields, self.octal)

    def refuse(self, mask: pa.ChunkedArray, field: str, complaint: str) -> None:
        """Refuse the first value of a field under a mask."""
        with self.rows.locating_errors(self.fields):
            cells.refuse(mask, self.text(field), field, complaint)

    def numbers(self, field: str, skipped: pa.ChunkedArray | None = None) -> pa.ChunkedArray:
        """A field as numbers, 0 or more; null where it is absent or `skipped`."""
        text = self.text(field) if skipped is None else pc.if_else(skipped, None, self.text(field))
        timed = " of seconds, +N, or a date such as 2024/05/01-08:30:00" * (skipped is not None)
        unsigned = pc.ascii_ltrim(text, "+")
        unusual = pc.or_(pc.invert(pc.ascii_is_decimal(unsigned)), pc.starts_with(text, "++"))
        odd = pc.and_not(unusual, _matches(text, _NUMBER, among=unusual))
        self.refuse(odd, field, f"is not a number{timed or ', 0 or more'}")
        if self.octal:
            self.refuse(
                _matches(unsigned, r"^0\d", among=pc.starts_with(unsigned, "0")),
                field,
                f"has a leading zero, which ION reads as octal; {DIALECTS}",
            )
        with self.rows.locating_errors(self.fields):
            return to_numbers(unsigned, field)

    def nodes(self, field: str) -> Array:
        """A field as the numbers of nodes."""
        text = self.text(field)
        long = pc.greater(pc.binary_length(text), NODE_DIGITS)
        odd = pc.or_(pc.invert(pc.ascii_is_decimal(text)), long)
        self.refuse(odd, field, "is not the number of a node")
        nodes: Array = self.numbers(field).cast(pa.int64()).to_numpy()
        return nodes

    def unix_times(self, field: str) -> pa.ChunkedArray:
        """The dates of a field, and null for its other values."""
        text = self.text(field)
        dates = pc.if_else(_are_dates(text), text, None)
        iso = pc.replace_substring_regex(dates, _DATE, r"\1-\2-\3T\4")
        moments = cells.cast(iso, pa.timestamp("us"))
        if moments is None:
            misfit = np.arange(len(iso)) == cells.first_misfit(iso, pa.timestamp("us"))
            self.refuse(pa.array(misfit), field, "is not a date and time that exists")
        counts = iso.cast(pa.timestamp("us")).cast(pa.int64())
        return pc.divide(counts.cast(pa.float64(), safe=False), 1e6)


class Script:
    """An ionrc file. If it has any date, its times are Unix times and `dated` is true."""

    def __init__(self, text: Text, *, octal: bool) -> None:
        code = text.with_data(re.sub(rb"#.*", b"", text.data))
        self._rows = padded(split_whitespace(code, comment="", widest=_WIDEST, cut=True), _WIDEST)
        self._octal = octal
        table = self._rows.table
        # ION goes by the first letter of a command.
        self._verbs = pc.utf8_slice_codeunits(table[0], 0, 1)
        self._nouns = table[1].fill_null("")
        self._refuse_strays()
        timed = pc.or_(
            pc.is_in(self._nouns, pa.array(["contact", "range"])), pc.equal(self._verbs, "@")
        )
        fields = cells.joined([table[position].filter(timed) for position in (1, 2, 3)])
        self.dated = bool(pc.any(_are_dates(fields)).as_py())
        self._settings = self.commands("@", None, "time")
        self._references = self._reference_times()

    def _refuse_strays(self) -> None:
        """A slip in the words of a contact or a range would otherwise pass for another command."""
        table = self._rows.table
        known = pc.and_(
            pc.is_in(self._verbs, pa.array(list("acdil"))),
            pc.is_in(self._nouns, pa.array(["contact", "range"])),
        )
        timed = [_matches(table[k], rf"^\+\d|{_DATE}", among=pc.invert(known)) for k in (2, 3)]
        stray = pc.or_(pc.and_(*timed), pc.is_in(table[0], pa.array(["contact", "range"])))
        if (row := cells.first_row(pc.and_not(stray, known))) >= 0:
            with self._rows.locating_errors():
                raise InputError("expected `a contact` or `a range` before these times", row)

    def commands(self, verb: str, noun: str | None, fields: str, optional: str = "") -> Commands:
        """The commands that start so, which must have `fields` and may have one more."""
        chosen = pc.equal(self._verbs, verb)
        if noun is not None:
            chosen = pc.and_(chosen, pc.equal(self._nouns, noun))
        order = np.flatnonzero(chosen.to_numpy())
        rows = self._rows.take(order)
        names = [*fields.split(), *optional.split()]
        positions = {name: k for k, name in enumerate(names, 1 if noun is None else 2)}
        short = rows.table[positions[fields.split()[-1]]].is_null()
        wrong = pc.or_(short, rows.table[max(positions.values()) + 1].is_valid())
        if (row := cells.first_row(wrong)) >= 0:
            form = " ".join(
                filter(None, [verb, noun, fields.upper(), optional and f"[{optional.upper()}]"])
            )
            with rows.locating_errors():
                raise InputError(f"expected `{form}`", row)
        return Commands(rows, order, positions, self._octal)

    def _reference_times(self) -> Array:
        """The reference time before any `@`, and after each. NaN is one that only ION knows."""
        dates = self._settings.unix_times("time")
        steps = self._settings.numbers("time", dates.is_valid())
        references = [Decimal("NaN" if self.dated else 0)]
        for date, step in zip(dates.to_pylist(), steps.to_pylist(), strict=True):
            references.append(
                references[-1] + Decimal(str(step)) if date is None else Decimal(str(date))
            )
        return np.array(references, np.float64)

    def times(self, commands: Commands, field: str) -> Array:
        """A field as seconds, each counted from the reference time in force."""
        dates = commands.unix_times(field)
        offsets = commands.numbers(field, dates.is_valid())
        reference = self._references[np.searchsorted(self._settings.order, commands.order)]
        commands.refuse(
            pc.and_(offsets.is_valid(), pa.array(np.isnan(reference))),
            field,
            "counts from the moment when ION loads the plan, while other times are dates; set "
            "that moment above it with a line such as `@ 2024/05/01-08:30:00`",
        )
        with commands.rows.locating_errors(commands.fields):
            sums = spans.combine(
                "add", pa.chunked_array([reference]), offsets.fill_null(0), "the times"
            )
        if self.dated:
            commands.refuse(pc.greater_equal(sums, YEAR_10000), field, "is past the year 9999")
        times: Array = pc.coalesce(dates, sums).to_numpy()
        return times
