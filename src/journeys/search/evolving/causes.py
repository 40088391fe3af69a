"""Why a query on an evolving graph did not reach a node."""

from dataclasses import replace
from typing import TYPE_CHECKING

from journeys.base.text import count_of, show_label
from journeys.model.evolving.schedule import EvolvingFrame
from journeys.model.index.network import Network
from journeys.times.ticks import ENDLESS, MANY_HOPS, UNREACHED

if TYPE_CHECKING:
    from journeys.search.evolving.query import EvolvingQuery


def why_unreached(query: "EvolvingQuery", other: int) -> str:
    """Every cause that can be found."""
    tail, head = (other, query.node) if query.frame.backward else (query.node, other)
    causes = [
        _dead_end(query.frame, tail, head),
        _binding_limit(query, other) or _lost_on_the_way(query, other),
    ]
    return "; ".join(filter(None, causes)) or "no sequence of contacts leads there in time order"


def _dead_end(frame: EvolvingFrame, tail: int, head: int) -> str | None:
    windows, names = frame.schedule.windows, frame.schedule.labels.nodes
    start, end = (-frame.end, -frame.start) if frame.backward else (frame.start, frame.end)
    bounds = [
        f" {word} {frame.clock.show(time)}"
        for word, time in (("from", start), ("until", end))
        if abs(time) < ENDLESS
    ]
    for verb, own in (
        (f"leaves {show_label(names[tail])}", windows.tail == tail),
        (f"enters {show_label(names[head])}", windows.head == head),
    ):
        near = windows.take(own)
        if not len(near):
            return f"nothing ever {verb}"
        usable = (near.last >= start) & (near.first.clip(start) + near.delay <= end)
        if not frame.schedule.period and not usable.any():
            return f"nothing {verb}{''.join(bounds)}"
    return None


def _binding_limit(query: "EvolvingQuery", other: int) -> str | None:
    """The first limit without which there would be a journey."""
    options, frame = query.options, query.frame
    near, far = ("end", "start") if frame.backward else ("start", "end")
    sign = -1 if frame.backward else 1

    def shown(time: int) -> str:
        return frame.clock.show(sign * time)

    def best(start: int, end: int, max_hops: int) -> int:
        bounds = frame._replace(start=start, end=end)
        return int(type(query)(options.for_reach(max_hops), bounds, query.node).values()[other])

    if options.limits_waiting and best(frame.start, frame.end, options.max_hops) < UNREACHED:
        return f"every one waits longer than {options.waiting_rule} allows"
    if options.limits_hops and best(frame.start, frame.end, MANY_HOPS) < UNREACHED:
        return f"every one takes more than {count_of(options.max_hops, 'hop')} (max_hops)"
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


def _lost_on_the_way(query: "EvolvingQuery", other: int) -> str | None:
    """The cause if there would be a journey, were every row a plain link between plain nodes."""
    schedule = query.frame.schedule
    service = schedule.contacts.service
    obstacles = {
        "waits at a node that disappears meanwhile, and loses the message (volatile)": (
            schedule.rules.volatile and schedule.stays is not None
        ),
        "goes on from a node sooner than its min_wait allows": schedule.contacts.waits is not None,
        "gets on or off where that is not allowed": service is not None
        and any(not service.flags[role].all() for role in service.flags.keys() - {"walk"}),
    }
    if not any(obstacles.values()):
        return None
    durable = schedule.network.once(
        "durable", lambda: Network(schedule.windows, len(schedule.labels), schedule.period)
    )
    options = replace(query.options.for_reach(), method="search")
    if type(query)(options, query.frame, query.node, network=durable).values()[other] == UNREACHED:
        return None
    return f"every one {', or '.join(cause for cause, holds in obstacles.items() if holds)}"
