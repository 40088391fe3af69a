"""Counting optimal journeys: the graphs that allow it, and its kernel."""

from journeys._core.sweep.instants_shares import ShareSweep
from journeys.base.errors import InputError
from journeys.model.evolving.schedule import EvolvingSchedule
from journeys.model.index.wait_nodes import WaitNodes
from journeys.search.kinds import Kind


def require_countable(schedule: EvolvingSchedule) -> None:
    """Refuse a graph whose journeys the kernel cannot count."""
    if schedule.period:
        raise InputError(
            "betweenness cannot count the journeys of a periodic graph, which repeat for ever; "
            "unroll it with between(start, end)"
        )
    schedule.refuse_timetable("betweenness")
    inner = schedule.network.inner
    if (inner.stay_nodes if isinstance(inner, WaitNodes) else inner) is not None:
        raise InputError("betweenness cannot be combined with volatile nodes")
    if not schedule.windows.are_instants:
        raise InputError(
            "betweenness needs instants, since an interval has endlessly many departures. To keep "
            'one moment of each row, read the file with columns={"end": None, "duration": None} '
            "and no duration="
        )


def share_kernel(kind: Kind, schedule: EvolvingSchedule) -> ShareSweep:
    """A new workspace, for a graph that has windows and has passed `require_countable`."""
    steps = schedule.network.distinct_steps()
    return ShareSweep(*steps, by_arrival=kind.unit != "count", by_departure=kind.unit == "span")
