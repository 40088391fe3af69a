"""A graph on its way to a file, and the list of what that file cannot hold."""

from contextlib import suppress
from typing import cast

import numpy as np
import pyarrow as pa

from journeys.base.columns import Mask, as_text
from journeys.base.errors import InputError
from journeys.base.once import cached_property
from journeys.base.text import count_of, show_time
from journeys.model.evolving.graph import EvolvingGraph, evolving_schedule
from journeys.model.evolving.schedule import EvolvingSchedule
from journeys.model.interface import Graph
from journeys.times.ticks import ENDLESS


class Export:
    """What a writer works from.

    Attributes:
        rate: In bytes a second, for the contacts of a plan that have none.
        losses: What the writer has noted, each as the object of "cannot hold".
    """

    def __init__(self, graph: Graph, rate: float | None = None) -> None:
        self.graph = graph
        self.rate = rate
        self.losses: list[str] = []

    @property
    def schedule(self) -> EvolvingSchedule:
        """What stands behind the graph."""
        return evolving_schedule(cast(EvolvingGraph, self.graph))  # It refuses the other kind.

    @cached_property
    def endless(self) -> dict[str, Mask]:
        """Which starts and ends are infinite, for those of the two that have any."""
        contacts = self.schedule.contacts
        edges = {"start": (contacts.start, -ENDLESS), "end": (contacts.end, ENDLESS)}
        masks = {
            role: np.equal(ticks, edge)
            for role, (ticks, edge) in edges.items()
            if ticks is not None
        }
        return {role: mask for role, mask in masks.items() if mask.any()}

    @cached_property
    def table(self) -> pa.Table:
        """`graph.to_table()`."""
        return self.graph.to_table()

    @property
    def attributes(self) -> dict[str, pa.ChunkedArray]:
        """The columns that are neither labels nor times."""
        first = self.table.num_columns - len(self.schedule.contacts.attributes)
        return {name: self.table[name] for name in self.table.column_names[first:]}

    @property
    def service(self) -> dict[str, pa.ChunkedArray]:
        """The columns trip, board, alight and walk, or those of them that the graph has."""
        service = self.schedule.contacts.service
        return {role: self.table[role] for role in (service.roles if service else ())}

    def note(self, loss: str) -> None:
        """Record something that the format cannot hold."""
        self.losses.append(loss)

    def times(self) -> dict[str, pa.ChunkedArray]:
        """The start, the end if any row has one, and the delay."""
        roles = (
            ("start", "delay") if self.schedule.contacts.end is None else ("start", "end", "delay")
        )
        return {role: self.table[role] for role in roles}

    def nodes(self) -> pa.Array:
        """The labels as integers if all are, and otherwise as text."""
        nodes = self.schedule.labels.nodes
        kinds = set(map(type, nodes))
        for kind in (pa.int64(), pa.uint64()) if kinds <= {int} else ():
            with suppress(OverflowError, pa.ArrowInvalid):
                return pa.array(nodes, kind)
        texts = as_text(nodes)
        if len(texts.unique()) < len(texts):
            raise InputError("two labels have the same text, so a file would make one node of them")
        loss = "labels that are neither all 64-bit integers nor all text (they are now text)"
        if kinds != {str} and loss not in self.losses:
            self.note(loss)
        return texts

    def labels(self) -> list[pa.ChunkedArray]:
        """The source and the target of each row, as `nodes` has them."""
        nodes, contacts = pa.chunked_array([self.nodes()]), self.schedule.contacts
        return [nodes.take(contacts.source), nodes.take(contacts.target)]

    def note_rules(
        self, crossing: str = "whole", closed: str = "both", *, direction: bool = True
    ) -> None:
        """Note the options in which the graph differs from what the format is read as."""
        rules, contacts = self.schedule.rules, self.schedule.contacts
        intervals = contacts.end is not None
        differences = {
            "directed=False": direction and not rules.directed,
            f'crossing="{rules.crossing}"': intervals and rules.crossing != crossing,
            f'closed="{rules.closed}"': intervals and rules.closed != closed,
            "min_wait=": contacts.waits is not None,
        }
        self.note_options(differences)
        self.note_presence()

    def note_options(self, differences: dict[str, bool]) -> None:
        """Note the options that are marked true, and any period."""
        options = [option for option, differs in differences.items() if differs]
        if self.graph.period is not None:
            options.append(f"period={show_time(self.graph.period).replace(' ', '')}")
        if options:
            self.note(f"{', '.join(options)} (to be given again when reading)")

    def note_presence(self) -> None:
        """Note the schedules of nodes, if there are any."""
        if self.schedule.contacts.presence is not None:
            self.note(
                "when nodes are present"
                + ", or that they are volatile" * self.schedule.rules.volatile
            )

    def note_isolated_nodes(self) -> None:
        """Note the nodes that no row names."""
        contacts = self.schedule.contacts
        isolated = np.ones(len(contacts.labels), bool)
        isolated[contacts.source] = isolated[contacts.target] = False
        if isolated.any():
            self.note(f"{count_of(int(isolated.sum()), 'node')} without a contact")
