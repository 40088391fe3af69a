"""How the roots of a matrix are searched from: together in lanes, and from which end."""

from journeys._core.run.kernel import Kernel
from journeys.model.evolving.schedule import EvolvingFrame
from journeys.search.evolving.lanes import Sharing
from journeys.search.evolving.query import settled
from journeys.search.options import Options
from journeys.times.ticks import ENDLESS


def sharing_for(options: Options, frame: EvolvingFrame, reverse: bool) -> Sharing | None:
    """How roots can share a pass, if a sweep serves the query."""
    choose, searches = options.kind.lanes, settled(options, frame.schedule).method == "search"
    if choose is None or searches or options.limits_waiting:
        return None
    return choose(options, frame, reverse)


def can_reverse(options: Options, frame: EvolvingFrame) -> bool:
    """Whether searching from the other side is known to give the same values.

    Hops and durations read the same in both directions of time. An earliest arrival is a latest
    departure in reversed time, which only a sweep finds for all nodes at once.
    """
    schedule = frame.schedule
    if options.limits_waiting:
        return False
    if options.kind.reversed is None:
        return sharing_for(options, frame, reverse=True) is not None
    if schedule.period:
        # Every journey recurs, so without an end it does not matter where time begins.
        return schedule.unrolling is None and frame.end >= ENDLESS
    if not -ENDLESS < frame.start <= frame.end:
        return False
    return frame.end < ENDLESS or not (schedule.windows.last >= ENDLESS).any()


def reversed_bounds(frame: EvolvingFrame) -> tuple[int, int]:
    """The start and the end of a search from the other side."""
    return (0, ENDLESS) if frame.schedule.period else (-frame.end, -frame.start)


def reversed_kernel(options: Options, frame: EvolvingFrame) -> Kernel:
    """A new workspace for the journeys to one target, where `can_reverse` but no lanes serve."""
    assert options.kind.reversed is not None
    schedule = frame.schedule
    make = options.kind.reversed(settled(options, schedule), schedule.network, -frame.start)
    return make().explained(schedule.network.legend, options.kind.unit)
