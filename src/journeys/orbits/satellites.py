"""A file of element sets as satellites, each with one set and its own label."""

from collections import Counter
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from sgp4.api import Satrec

from journeys.base.errors import InputError, warn
from journeys.base.text import count_of, show_label
from journeys.io.files.file import File, Source, opened
from journeys.orbits import omm
from journeys.orbits.listings import LIMITS, is_wrapped, key_header, read_listing
from journeys.orbits.tle import read_tles

_UNIX_EPOCH = 2440587.5  # As a Julian date.


class Satellite(NamedTuple):
    """`label` is the name as the file has it, until `read_satellites` has made it unique."""

    label: str
    number: int | None
    model: Satrec

    @property
    def epoch(self) -> float:
        """The Unix time of its elements."""
        return float((self.model.jdsatepoch - _UNIX_EPOCH + self.model.jdsatepochF) * 86_400)


def read_satellites(source: Source, near: float) -> list[Satellite]:
    """Those of a file, in its order. Of several sets for one, the nearest to a Unix time serves."""
    with opened(source, LIMITS) as file:
        sets = _sets(file)
    if not sets:
        raise InputError(f"{file.name}: there are no element sets")
    by_identity: dict[int | str, list[Satellite]] = {}
    for one in sets:
        by_identity.setdefault(one.label if one.number is None else one.number, []).append(one)
    groups = by_identity.values()
    chosen = _labelled([min(group, key=lambda one: abs(one.epoch - near)) for group in groups])
    if repeated := [one for one, group in zip(chosen, groups, strict=True) if len(group) > 1]:
        warn(
            f"{file.name}: of several element sets, the one nearest to the middle of the plan was "
            f"used for {counted(repeated)}"
        )
    if len({one.label for one in chosen}) < len(chosen):
        [(label, _)] = Counter(one.label for one in chosen).most_common(1)
        raise InputError(f"{file.name}: two satellites would be labelled {label!r}; rename one")
    return chosen


def counted(satellites: Sequence[Satellite]) -> str:
    """How many they are, and the first few labels."""
    shown = [show_label(one.label) for one in satellites[:3]] + ["..."] * (len(satellites) > 3)
    return f"{count_of(len(satellites), 'satellite')} ({', '.join(shown)})"


def _sets(file: File) -> list[Satellite]:
    if file.opening.lstrip().startswith(("<", "CCSDS_OMM_VERS")):
        raise InputError(
            f"{file.name}: XML, HTML and KVN are not read; get the elements as TLEs, CSV or JSON"
        )
    if not is_wrapped(file) and not key_header(text := file.text(), omm.is_key):
        return [Satellite(name, model.satnum, model) for name, model in read_tles(text)]
    return list(map(Satellite._make, omm.read_omm(read_listing(file, omm.is_key)[0])))


def _labelled(satellites: Iterable[Satellite]) -> list[Satellite]:
    named = [one._replace(label=one.label or str(one.number)) for one in satellites]
    uses = Counter(one.label for one in named)
    return [
        one._replace(label=f"{one.label} ({one.number})")
        if uses[one.label] > 1 and one.number is not None
        else one
        for one in named
    ]
