"""A graph at one moment."""

from collections.abc import Hashable
from dataclasses import dataclass
from typing import Any

import numpy as np

from journeys.base.columns import Mask
from journeys.base.errors import InputError
from journeys.base.public import public
from journeys.model.evolving.crossing import one_way, presence_of
from journeys.model.evolving.links import next_copies
from journeys.model.evolving.schedule import EvolvingSchedule
from journeys.model.networkx_export import to_networkx
from journeys.times.ticks import ENDLESS, Ticks, Time


@public
@dataclass(frozen=True)
class Snapshot:
    """The nodes and the links that are present. An undirected link is listed once."""

    nodes: tuple[Hashable, ...]
    edges: tuple[tuple[Hashable, Hashable], ...]
    directed: bool

    def to_networkx(self) -> Any:
        """A NetworkX `Graph` or `DiGraph`, isolated nodes included."""
        return to_networkx(self)


def take_snapshot(schedule: EvolvingSchedule, time: Time) -> Snapshot:
    """The graph at `time`. A link counts only if both its ends are present."""
    schedule, _, moment = schedule.anchor(time, "t")
    if abs(moment) >= ENDLESS:
        raise InputError("t must be finite")

    def holds(first: Ticks, last: Ticks) -> Mask:
        first, last = next_copies(first, last, schedule.period, moment)
        return (first <= moment) & (moment <= last)

    count, stays = len(schedule.labels), schedule.stays
    present = np.full(count, stays is None)
    if stays is not None:
        present[stays.node[holds(stays.first, stays.last)]] = True
    rows = presence_of(schedule.contacts, schedule.rules)
    rows = rows.take(holds(rows.first, rows.last) & present[rows.tail] & present[rows.head])
    rows = one_way(rows, schedule.rules)
    tails, heads = np.divmod(np.unique(rows.tail.astype(np.int64) * count + rows.head), count or 1)
    label = schedule.labels.nodes.__getitem__
    return Snapshot(
        tuple(map(label, np.flatnonzero(present).tolist())),
        tuple(zip(map(label, tails.tolist()), map(label, heads.tolist()), strict=True)),
        schedule.rules.directed,
    )
