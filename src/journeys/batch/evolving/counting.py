"""Counting optimal journeys: the graphs that allow it, and its kernel."""

from journeys._core.sweep.instants_shares import ShareSweep
from journeys.base.errors import InputError
from journeys.model.evolving.schedule import EvolvingSchedule
from journeys.model.index.distinct_steps import build_distinct_steps
from journeys.search.kinds import Kind


def require_countable(schedule: EvolvingSchedule) -> None:
    """Refuse a graph whose journeys the kernel cannot count."""
    if schedule.period:
        raise InputError(
            "betweenness cannot count the journeys of a periodic graph, which repeat for ever; "
            "unroll it with between(start, end)"
        )
    schedule.refuse_timetable("betweenness")
    if schedule.contacts.waits is not None:
        raise InputError("betweenness cannot be combined with min_wait")
    if schedule.network.inner is not None:
        raise InputError("betweenness cannot be combined with volatile nodes")
    if not schedule.windows.are_instants:
        raise InputError(
            "betweenness needs instants, since an interval has endlessly many departures. To keep "
            'one moment of each row, read the file with columns={"end": None, "duration": None} '
            "and no duration="
        )


def share_kernel(kind: Kind, schedule: EvolvingSchedule) -> ShareSweep:
    """A new workspace, for a graph that has windows and has passed `require_countable`."""
    steps = schedule.network.once(
        "distinct steps", lambda: build_distinct_steps(schedule.windows, len(schedule.labels))
    )
    return ShareSweep(*steps, by_arrival=kind.unit != "count", by_departure=kind.unit == "span")
