"""The errors for nodes that a query did not reach."""

from journeys.base.any_of import show_any
from journeys.base.columns import Indexes
from journeys.base.errors import NoJourneyError
from journeys.base.text import count_of, show_label
from journeys.search.interface import Query
from journeys.times.ticks import UNREACHED

_NAMED = 20


def no_journey(query: Query, *others: int) -> NoJourneyError:
    """The error for one node, or for any of several."""

    def explain() -> str:
        names, step = query.frame.schedule.labels.nodes, -1 if query.frame.backward else 1
        ends = (query.origin, show_any([names[node] for node in others]))[::step]
        firsts = (show_label(names[query.node]), show_label(names[others[0]]))[::step]
        pair = "" if firsts == ends else "; from {} to {}".format(*firsts)
        return f"no journey from {ends[0]} to {ends[1]}{pair}: {query.why_unreached(others[0])}"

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
        f"no journey from {query.origin} to {count_of(len(missed), 'node')}: {listed}{rest}"
    )
