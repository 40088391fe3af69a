"""Why there is no journey."""

from journeys.base.errors import NoJourneyError
from journeys.base.text import count_of, show_label
from journeys.model.index.network import Network
from journeys.search.evolving.goal import Goal
from journeys.search.evolving.query import AnyQuery, EvolvingQuery
from journeys.search.varying.query import VaryingQuery
from journeys.times.ticks import ENDLESS, MANY_HOPS, UNREACHED


def no_journey(query: AnyQuery, other: int) -> NoJourneyError:
    """The error for a node that a query did not reach."""
    return NoJourneyError._explained_by(lambda: _explanation(query, other))


def _explanation(query: AnyQuery, other: int) -> str:
    names = query.frame.schedule.labels.nodes
    ends = (other, query.node) if query.frame.backward else (query.node, other)
    source, target = (show_label(names[node]) for node in ends)
    causes: list[str | None]
    if isinstance(query, VaryingQuery):
        causes = [query.excuse(other)]
    else:
        limit = _binding_limit(query, other) or _lost_on_the_way(query, other)
        causes = [_dead_end(query, *ends, source, target), limit]
    cause = "; ".join(filter(None, causes)) or "no sequence of contacts leads there in time order"
    return f"no journey from {source} to {target}: {cause}"


def _dead_end(query: EvolvingQuery, tail: int, head: int, source: str, target: str) -> str | None:
    frame, windows = query.frame, query.frame.schedule.windows
    start, end = (-frame.end, -frame.start) if frame.backward else (frame.start, frame.end)
    bounds = [
        f" {word} {frame.clock.show(time)}"
        for word, time in (("from", start), ("until", end))
        if abs(time) < ENDLESS
    ]
    for verb, own in (
        (f"leaves {source}", windows.tail == tail),
        (f"enters {target}", windows.head == head),
    ):
        near = windows.take(own)
        if not len(near):
            return f"nothing ever {verb}"
        usable = (near.last >= start) & (near.first.clip(start) + near.delay <= end)
        if not frame.schedule.period and not usable.any():
            return f"nothing {verb}{''.join(bounds)}"
    return None


def _binding_limit(query: EvolvingQuery, other: int) -> str | None:
    """The first limit without which there would be a journey."""
    goal, frame = query.goal, query.frame
    near, far = ("end", "start") if frame.backward else ("start", "end")
    sign = -1 if frame.backward else 1

    def shown(time: int) -> str:
        return frame.clock.show(sign * time)

    def best(start: int, end: int, max_hops: int) -> int:
        relaxed = Goal("latest" if frame.backward else "foremost", max_hops, False, goal.method)
        bounds = frame._replace(start=start, end=end)
        return int(query._replace(goal=relaxed, frame=bounds).values()[other])

    if goal.patience is not None and best(frame.start, frame.end, goal.max_hops) < UNREACHED:
        return f"every one waits longer than {goal.patience} allows"
    if goal.max_hops < MANY_HOPS and best(frame.start, frame.end, MANY_HOPS) < UNREACHED:
        return f"every one takes more than {count_of(goal.max_hops, 'hop')} (max_hops)"
    if frame.end < ENDLESS and (found := best(frame.start, ENDLESS, MANY_HOPS)) < UNREACHED:
        event = "the last one leaves" if frame.backward else "the first one arrives"
        if found > frame.end:
            return f"{event} at {shown(found)}, which {far}={shown(frame.end)} cuts off"
    schedule = frame.schedule
    widest = -schedule.default_end if frame.backward else schedule.default_start
    if (
        not schedule.period
        and widest < frame.start
        and best(widest, ENDLESS, MANY_HOPS) < UNREACHED
    ):
        event = "arrives after" if frame.backward else "leaves before"
        return f"every one {event} {near}={shown(frame.start)}"
    return None


def _lost_on_the_way(query: EvolvingQuery, other: int) -> str | None:
    """The cause if there would be a journey, were no node volatile."""
    schedule = query.frame.schedule
    if not schedule.rules.volatile or schedule.stays is None:
        return None
    durable = schedule.network.once(
        "durable", lambda: Network(schedule.windows, len(schedule.labels), schedule.period)
    )
    goal = Goal("latest" if query.frame.backward else "foremost", method="search")
    if query._replace(goal=goal, network=durable).values()[other] == UNREACHED:
        return None
    return "every one waits at a node that disappears meanwhile, and loses the message (volatile)"
