"""Short displays: a caption and the first rows of a table, for a notebook or a terminal."""

from abc import abstractmethod
from collections.abc import Callable, Iterable, Sequence
from html import escape
from itertools import islice
from typing import Any, NamedTuple

from journeys.base.text import align, shortened, show_cell

MOST_ROWS = 10

_MOST_COLUMNS, _LONGEST_CELL, _LONGEST_CAPTION = 6, 40, 300
# Notebooks typeset whatever stands between dollar signs, unless it is in one of these.
_NO_FORMULAS = "tex2jax_ignore mathjax_ignore"


class Listing(NamedTuple):
    """A table of `total` rows, of which only the first few are ever asked for."""

    header: Sequence[object]
    rows: Iterable[Sequence[object]]
    total: int
    zone: str | None = None

    @classmethod
    def of_grid(
        cls, sources: Sequence[object], targets: Sequence[object], row: Callable[[int], Any]
    ) -> "Listing":
        """The first columns of a matrix, whose values come from `row`."""
        more = ["..."] * (len(targets) > _MOST_COLUMNS)
        rows = ((node, *row(i)[:_MOST_COLUMNS], *more) for i, node in enumerate(sources))
        return cls(("source", *targets[:_MOST_COLUMNS], *more), rows, len(sources))

    def cells(self) -> list[list[str]]:
        """The header and the first rows, as short and harmless text."""
        rows = [self.header, *islice(self.rows, MOST_ROWS)] if self.total else []
        return [[shortened(show_cell(c, self.zone), _LONGEST_CELL) for c in row] for row in rows]

    def remainder(self) -> list[str]:
        """A line about the rows that are left out, if any are."""
        return [f"... and {self.total - MOST_ROWS:,} more"] * (self.total > MOST_ROWS)


class Displayed:
    """Shows its `repr` over the start of its `_listing`, in a notebook and in `print`."""

    __slots__ = ()

    @abstractmethod
    def _listing(self) -> Listing: ...

    def _caption(self) -> str:
        return shortened(repr(self)[1:-1], _LONGEST_CAPTION)

    def __str__(self) -> str:
        listing = self._listing()
        return "\n  ".join([self._caption(), *align(listing.cells()), *listing.remainder()])

    def _repr_html_(self) -> str:
        listing = self._listing()
        rows = [
            "".join(_element("td" if number else "th", cell) for cell in row)
            for number, row in enumerate(listing.cells())
        ]
        parts = [_element("strong", self._caption())]
        if rows:
            body = "".join(f"<tr>{row}</tr>" for row in rows[1:])
            parts.append(f"<table><thead><tr>{rows[0]}</tr></thead><tbody>{body}</tbody></table>")
        parts += [_element("small", line) for line in listing.remainder()]
        return f'<div class="{_NO_FORMULAS}">{"".join(parts)}</div>'


def _element(tag: str, text: str) -> str:
    # Some notebooks drop the classes, but none typesets code.
    inner = f"<code>{escape(text)}</code>" if "$" in text or "\\" in text else escape(text)
    return f"<{tag}>{inner}</{tag}>"
