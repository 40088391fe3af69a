"""The errors for nodes that a query did not reach."""

from journeys.base.columns import Indexes
from journeys.base.errors import NoJourneyError
from journeys.base.text import count_of, show_label
from journeys.search.interface import Query
from journeys.times.ticks import UNREACHED

_NAMED = 20


def no_journey(query: Query, other: int) -> NoJourneyError:
    """The error for one node."""

    def explain() -> str:
        names = query.frame.schedule.labels.nodes
        ends = (other, query.node) if query.frame.backward else (query.node, other)
        source, target = (show_label(names[node]) for node in ends)
        return f"no journey from {source} to {target}: {query.why_unreached(other)}"

    return NoJourneyError._explained_by(explain)


def not_all_reached(query: Query, targets: Indexes) -> NoJourneyError:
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
