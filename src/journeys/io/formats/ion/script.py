"""The commands of an ionrc file as columns."""

import re
from dataclasses import dataclass
from decimal import Decimal

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from journeys.base import cells
from journeys.base.columns import Array
from journeys.base.errors import InputError
from journeys.io.files.text import Text
from journeys.io.table.rows import Rows
from journeys.io.table.split import padded, split_whitespace
from journeys.times.text import spans
from journeys.times.text.numbers import to_numbers
from journeys.times.text.units import YEAR_10000

DIALECTS = 'plans for pyCGR and DtnSim need format="pycgr" or format="dtnsim"'

_WIDEST = 9
_DATE = r"^(\d{4})/(\d\d?)/(\d\d?)-(\d\d?:\d\d?:\d\d?(?:\.\d{1,6})?)$"
_SHORTEST_DATE = len("2024/5/1-8:3:0")
_DOTTED = r"^(?P<allocator>\d{1,10})\.(?P<node>\d{1,10})$"
_ISO, _MOMENT = "2024-05-01T08:30:00", pa.timestamp("us")
_SAFE_DIGITS = 19
_TOP_BIT = np.uint64(2**63)
_SKIPPED = ("position", "ocontact", "orange")
_NUMBER = r"^\+?(\d+\.?\d*|\.\d+)([eE][+-]?\d\d?)?$"


def node_numbers(keys: Array) -> Array:
    """The numbers that `Commands.nodes` stand for."""
    numbers = keys.view(np.uint64) ^ _TOP_BIT
    return numbers if (numbers >= _TOP_BIT).any() else numbers.view(np.int64)


def _matches(text: pa.ChunkedArray, pattern: str, *, among: pa.ChunkedArray) -> pa.ChunkedArray:
    """Which cells under a mask match. A regular expression is too slow to try on every cell."""
    chosen = among.fill_null(False).to_numpy()
    found = np.zeros(len(text), np.bool_)
    if chosen.any():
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
        text = self.text(field) if skipped is None else cells.blanked(self.text(field), skipped)
        timed = " of seconds, +N, or a date such as 2024/05/01-08:30:00" * (skipped is not None)
        unsigned = pc.ascii_ltrim(text, "+")
        unusual = pc.or_(pc.invert(pc.ascii_is_decimal(unsigned)), pc.starts_with(text, "++"))
        odd = pc.and_not(unusual, _matches(text, _NUMBER, among=unusual))
        self.refuse(odd, field, f"is not a number{timed or ', 0 or more'}")
        self._refuse_octal(unsigned, field)
        with self.rows.locating_errors(self.fields):
            return to_numbers(unsigned, field)

    def nodes(self, field: str) -> Array:
        """A field as signed keys in the order of the nodes' numbers, which take all 64 bits."""
        text = self.text(field)
        plain = pc.ascii_is_decimal(text)
        dotted = _matches(text, _DOTTED, among=pc.invert(plain))
        complaint = "is not the number of a node"
        self.refuse(pc.invert(pc.or_(plain, dotted)), field, complaint)
        self._refuse_octal(text, field)
        whole = pc.if_else(dotted, "0", text) if pc.any(dotted).as_py() else text
        long = (pc.max(pc.binary_length(whole)).as_py() or 0) > _SAFE_DIGITS
        if long and cells.cast(whole, pa.uint64()) is None:
            misfit = np.arange(len(whole)) == cells.first_misfit(whole, pa.uint64())
            self.refuse(pa.array(misfit), field, f"{complaint}, which has at most 64 bits")
        numbers = whole.cast(pa.uint64()).to_numpy().copy()
        if whole is not text:
            parts = pc.extract_regex(text.filter(dotted), _DOTTED).flatten()
            high, low = (part.cast(pa.uint64()).to_numpy() for part in parts)
            too_large = np.zeros(len(text), np.bool_)
            too_large[dotted.to_numpy()] = (high | low) >= 2**32
            self.refuse(pa.array(too_large), field, f"{complaint}, whose parts have 32 bits each")
            numbers[dotted.to_numpy()] = high << np.uint64(32) | low
        keys: Array = (numbers ^ _TOP_BIT).view(np.int64)
        return keys

    def _refuse_octal(self, digits: pa.ChunkedArray, field: str) -> None:
        if self.octal:
            padded = pc.and_(pc.starts_with(digits, "0"), pc.greater(pc.binary_length(digits), 1))
            complaint = f"has a leading zero, which ION reads as octal; {DIALECTS}"
            self.refuse(_matches(digits, r"^0\d", among=padded), field, complaint)

    def unix_times(self, field: str) -> pa.ChunkedArray:
        """The dates of a field, and null for its other values."""
        text = self.text(field)
        if not pc.any(are_dates := _are_dates(text)).as_py():
            return pa.chunked_array([pa.nulls(len(text), pa.float64())])
        iso = pc.replace_substring_regex(
            cells.blanked(text, pc.invert(are_dates)), _DATE, r"\1-\2-\3T\4"
        )
        if pc.min(pc.binary_length(iso)).as_py() < len(_ISO) or cells.cast(iso, _MOMENT) is None:
            for _ in range(2):  # One pass takes the mark that the next digit needs before it.
                iso = pc.replace_substring_regex(iso, r"([-T:])(\d)([-T:.]|$)", r"\10\2\3")
        moments = cells.cast(iso, pa.timestamp("us"))
        if moments is None:
            misfit = np.arange(len(iso)) == cells.first_misfit(iso, pa.timestamp("us"))
            self.refuse(pa.array(misfit), field, "is not a date and time that exists")
        counts = iso.cast(pa.timestamp("us")).cast(pa.int64())
        return pc.divide(counts.cast(pa.float64(), safe=False), 1e6)


class Script:
    """An ionrc file. If it has any date, its times are Unix times and `dated` is true."""

    def __init__(self, text: Text, dialect: str, loaded_at: Decimal | None) -> None:
        data = re.sub(rb"#.*", b"", text.data) if b"#" in text.data else text.data
        if dialect == "ion" and (quits := b"q" in data and re.search(rb"(?m)^[ \t]*q", data)):
            data = data[: quits.start()] + b"\n"
        code = text.with_data(data)
        self._rows = padded(split_whitespace(code, comment="", widest=_WIDEST, cut=True), _WIDEST)
        self._octal, self._takes_extras = dialect == "ion", dialect == "dtnsim"
        self.skipped: dict[str, int] = {}
        """How many lines or fields of each kind play no part."""
        table = self._rows.table
        # ION goes by the first letter of a command.
        self._verbs = pc.utf8_slice_codeunits(table[0], 0, 1)
        self._nouns = table[1].fill_null("")
        self._refuse_strays()
        for noun in _SKIPPED if not pc.all(self._are_known).as_py() else ():
            chosen = pc.and_(pc.equal(self._verbs, "a"), pc.equal(self._nouns, noun))
            self.skipped[f"`a {noun}` line"] = pc.sum(chosen).as_py()
        timed = pc.or_(
            pc.is_in(self._nouns, pa.array(["contact", "range"])), pc.equal(self._verbs, "@")
        )
        fields = cells.joined([table[position].filter(timed) for position in (1, 2, 3)])
        self.dated = loaded_at is not None or bool(pc.any(_are_dates(fields)).as_py())
        self._settings = self.commands("@", None, "time")
        self._references = self._reference_times(loaded_at)

    def _refuse_strays(self) -> None:
        """A slip in the words of a contact or a range would otherwise pass for another command."""
        table = self._rows.table
        self._are_known = pc.and_(
            pc.is_in(self._verbs, pa.array(list("acdil"))),
            pc.is_in(self._nouns, pa.array(["contact", "range"])),
        )
        known = pc.or_(self._are_known, pc.is_in(self._nouns, pa.array(_SKIPPED)))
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
        # Plans list their commands in runs, and a slice copies nothing.
        is_run = len(order) and order[-1] - order[0] == len(order) - 1
        rows = self._rows.take(order) if not is_run else self._rows.after(int(order[0]), len(order))
        names = [*fields.split(), *optional.split()]
        positions = {name: k for k, name in enumerate(names, 1 if noun is None else 2)}
        short = rows.table[positions[fields.split()[-1]]].is_null()
        long = rows.table[max(positions.values()) + 1].is_valid()
        if self._takes_extras and verb == "a":
            self.skipped[f"extra ending of a {noun}"] = pc.sum(long, min_count=0).as_py()
        wrong = short if self._takes_extras and verb == "a" else pc.or_(short, long)
        if (row := cells.first_row(wrong)) >= 0:
            form = " ".join(
                filter(None, [verb, noun, fields.upper(), optional and f"[{optional.upper()}]"])
            )
            with rows.locating_errors():
                raise InputError(f"expected `{form}`", row)
        return Commands(rows, order, positions, self._octal)

    def _reference_times(self, loaded_at: Decimal | None) -> Array:
        """The reference time before any `@`, and after each. NaN is one that only ION knows."""
        dates = self._settings.unix_times("time")
        steps = self._settings.numbers("time", dates.is_valid())
        loading = Decimal("NaN" if self.dated else 0) if loaded_at is None else loaded_at
        references, words = [loading], self._settings.text("time").to_pylist()
        for word, date, step in zip(words, dates.to_pylist(), steps.to_pylist(), strict=True):
            if word == "0":
                references.append(loading)
            else:
                base = references[-1] if date is None else 0
                references.append(base + Decimal(str(step if date is None else date)))
        return np.array(references, np.float64)

    def times(self, commands: Commands, field: str) -> Array:
        """A field as seconds, each counted from the reference time in force."""
        dates = commands.unix_times(field)
        offsets = commands.numbers(field, dates.is_valid())
        reference = self._references[np.searchsorted(self._settings.order, commands.order)]
        commands.refuse(
            pc.and_(offsets.is_valid(), pa.array(np.isnan(reference))),
            field,
            "counts from the moment when ION loads the plan, while other times are dates; give "
            "that moment as loaded_at=, or above it in a line such as `@ 2024/05/01-08:30:00`",
        )
        with commands.rows.locating_errors(commands.fields):
            sums = offsets.fill_null(0).cast(pa.float64())
            if reference.any():
                sums = spans.combine("add", pa.chunked_array([reference]), sums, "the times")
        if self.dated:
            commands.refuse(pc.greater_equal(sums, YEAR_10000), field, "is past the year 9999")
        times: Array = pc.coalesce(dates, sums).to_numpy()
        return times
