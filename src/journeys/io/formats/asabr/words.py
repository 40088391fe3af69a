"""An A-SABR plan as words, which its keywords divide into statements whatever the lines are."""

from collections.abc import Collection

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from journeys.base.columns import Array, Mask
from journeys.io.files.text import Text
from journeys.io.formats.pieces import amounts
from journeys.io.table.rows import Rows
from journeys.io.table.split import lines_of

_NODES = ("node", "enode", "vnode")


class Words:
    """The words of a plan, without the brackets and commas of its lists.

    Attributes:
        line: The number of each word's line.
        opening: The position of each statement's keyword.
        closing: The position after its last word.
    """

    def __init__(self, text: Text) -> None:
        self._text, lines = text, lines_of(text.data)
        if b"#" in text.data:
            lines = pc.list_element(pc.split_pattern(lines, "#", max_splits=1), 0)
        split = pc.ascii_split_whitespace(lines)
        written = split.flatten()
        bare = pc.ascii_trim(written, "[],")
        kept = np.flatnonzero(pc.not_equal(bare, ""))
        self._written, self._bare = written.take(kept), bare.take(kept)
        self.line = np.asarray(pc.list_parent_indices(split))[kept] + 1
        self.opening = self._keywords()
        self.closing = np.append(self.opening, len(kept))[1:]
        if len(kept) and 0 not in self.opening[:1]:
            self.refuse(np.array([0]), "is not node, enode, vnode or contact")
        if b"[" in text.data or b"]" in text.data:
            opened, closed = (np.asarray(pc.count_substring(written, one)) for one in "[]")
            depth = np.cumsum(opened - closed)[np.append(kept, len(written))[self.closing] - 1]
            self.refuse(self.opening[depth != 0], "has a [ or a ] without the other")

    def _keywords(self) -> Array:
        found = np.flatnonzero(pc.is_in(self._bare, pa.array([*_NODES, "contact"])))
        # A node may be called `node`, but only a keyword has a number after it.
        named = found[(found >= 2) & self.are(np.maximum(found - 2, 0), _NODES)]
        after = self._bare.take(np.minimum(named + 1, len(self._bare) - 1))
        return np.setdiff1d(found, named[~np.asarray(pc.ascii_is_decimal(after))], True)

    def are(self, positions: Array, choices: Collection[str]) -> Mask:
        """Which of some words are among the choices."""
        return np.asarray(pc.is_in(self._bare.take(positions), pa.array(choices)), np.bool_)

    def match(self, positions: Array, pattern: str) -> Mask:
        """Which of some words have a match."""
        return np.asarray(pc.match_substring_regex(self._bare.take(positions), pattern), np.bool_)

    def statements(self, *keywords: str) -> tuple[Array, Array]:
        """The openings and the closings of those with some keywords."""
        chosen = self.are(self.opening, keywords)
        return self.opening[chosen], self.closing[chosen]

    def written(self, positions: Array) -> pa.ChunkedArray:
        """Some words as they are in the file."""
        return pa.chunked_array([self._written.take(positions).cast(pa.string())])

    def rows(self, positions: Array) -> Rows:
        """Some words as a column, whose errors name their lines."""
        table = pa.table({"word": self._bare.take(positions).cast(pa.string())})
        return Rows(self._text.name, table, lambda row: f"line {self.line[positions[row]]}")

    def numbers(self, positions: Array, role: str) -> Array:
        """Some words as floats."""
        rows = self.rows(positions)
        with rows.locating_errors():
            return amounts(rows.table[0], role)

    def ids(self, positions: Array) -> pa.ChunkedArray:
        """Some words as the numbers of nodes."""
        self.refuse(positions[~self.match(positions, r"^\d{1,18}$")], "is not the number of a node")
        return self.rows(positions).table[0].cast(pa.int64())

    def refuse(self, positions: Array, complaint: str) -> None:
        """Refuse the first of some words, if there are any."""
        if len(positions):
            word = self._written[positions[0]].as_py()
            raise self._text.error(f"{word[:40]!r} {complaint}", int(self.line[positions[0]]))
