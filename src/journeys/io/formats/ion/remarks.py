"""The one warning about the lines of a plan that do not do what they seem to."""

import numpy as np
import pyarrow.compute as pc

from journeys.base.columns import Mask
from journeys.base.errors import warn
from journeys.base.text import count_of
from journeys.io.formats.ion.script import Commands, node_numbers
from journeys.io.formats.ion.spells import Spells, are_taken


class Remarks:
    """Counts by cause."""

    def __init__(self, name: str) -> None:
        self._name = name
        self._counts: dict[str, list[str]] = {}

    def note(self, heading: str, commands: Commands, mask: Mask, noun: str, cause: str) -> None:
        """Count the commands under a mask, if there are any."""
        if mask.any():
            first = commands.rows.place(int(mask.argmax()))
            self.add(heading, f"{count_of(int(mask.sum()), noun)} {cause} (first at {first})")

    def add(self, heading: str, remark: str) -> None:
        """List something under a heading."""
        self._counts.setdefault(heading, []).append(remark)

    def unused(self, commands: Commands, mask: Mask, noun: str, cause: str) -> None:
        """`note` for lines that are kept, although ION would pass over them."""
        self.note("kept, though ION itself would not use them", commands, mask, noun, cause)

    def note_contacts(self, commands: Commands, contacts: Spells, rate: Mask) -> None:
        """Count the contacts that ION would refuse, each under its first cause."""
        causes = {
            "with a bare 0 or another time without +": lack_a_sign(commands),
            "of no length": contacts.start == contacts.end,
            "with rate 0": rate,
            "of node 0": (node_numbers(contacts.source) == 0)
            | (node_numbers(contacts.target) == 0),
        }
        sound = contacts.start <= contacts.end
        for cause, mask in causes.items():
            self.unused(commands, mask & sound, "contact", cause)
            sound &= ~mask
        refused = np.zeros(len(sound), np.bool_)
        refused[sound] = ~are_taken(contacts.where(sound), may_touch=False)
        cause = "overlapping or touching an earlier one of the same pair"
        self.unused(commands, refused, "contact", cause)

    def warn(self) -> None:
        """Say it all, if there is anything."""
        if self._counts:
            parts = (f"{heading}: {', '.join(each)}" for heading, each in self._counts.items())
            warn(f"{self._name}: {'; '.join(parts)}")


def lack_a_sign(commands: Commands) -> Mask:
    """Which commands have a time that ION takes for 0: neither +N nor a date."""
    start, end = (pc.ascii_is_decimal(commands.text(edge)) for edge in ("start", "end"))
    bare: Mask = pc.or_(start, end).to_numpy()
    return bare
