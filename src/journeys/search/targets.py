"""Sets of targets, and the error that names those which are not reached."""

from collections.abc import Hashable, Iterable

import numpy as np

from journeys.base.columns import Indexes
from journeys.base.errors import NoJourneyError
from journeys.base.labels import Labels
from journeys.base.text import count_of, show_label
from journeys.search.evolving.query import AnyQuery
from journeys.search.no_journey import no_journey
from journeys.times.ticks import UNREACHED

_NAMED = 20


def chosen_nodes(labels: Labels, given: Iterable[Hashable] | None, name: str) -> Indexes:
    """The positions of some nodes, in order and each once, or else of all."""
    if given is None:
        return np.arange(len(labels), dtype=np.int32)
    return np.unique(labels.indexes(given, name)).astype(np.int32)


def not_all_reached(query: AnyQuery, targets: Indexes) -> NoJourneyError:
    """The error for a foremost query that misses some of `targets`."""
    missed = targets[query.values()[targets] == UNREACHED].tolist()
    if len(missed) == 1:
        return no_journey(query, missed[0])
    names = query.frame.schedule.labels.nodes
    listed = ", ".join(show_label(names[node]) for node in missed[:_NAMED])
    rest = f" and {len(missed) - _NAMED:,} more" if missed[_NAMED:] else ""
    return NoJourneyError(
        f"no journey from {show_label(names[query.node])} to {count_of(len(missed), 'node')}: "
        f"{listed}{rest}"
    )
