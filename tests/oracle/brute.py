"""Optimal journeys, by leaving at every moment and then trying every wait and every leg."""

import math
from functools import cache
from typing import NamedTuple

from oracle.rules import HALF, Rules, moments


class Trip(NamedTuple):
    """A journey without its legs. A time that ends in a half is "just before the next step"."""

    source: object
    target: object
    departure: float
    arrival: float
    hops: int

    @property
    def duration(self):
        return self.arrival - self.departure

    @property
    def attained(self):
        return self.departure % 1 == 0

    def shifted(self, span):
        return self._replace(departure=self.departure + span, arrival=self.arrival + span)

    def limit(self):
        """The trip as the library reports it."""
        return self._replace(departure=math.ceil(self.departure), arrival=math.ceil(self.arrival))


def deciding_fields(query):
    """The optimised field, then the tie-breaks. Other fields may differ between right answers."""
    optimised, *ties = {
        "foremost": ["arrival"],
        "shortest": ["hops", "arrival"],
        "fastest": ["duration", "departure"],
        "latest": ["departure"],
    }[query.kind]
    return [optimised, "hops", *ties] if query.fewest_hops else [optimised, *ties]


class Oracle:
    """Answers queries about one network."""

    def __init__(self, network):
        self.network = network
        self.rules = Rules(network)
        self.longest_hop = self.rules.longest_delay
        self.trips_leaving = cache(self._trips_leaving)
        self.best = cache(self._best)

    def _best(self, query):
        """An optimal trip for each node that has one."""
        start, end = self.bounds(query)
        rest = end if query.kind == "latest" else start
        found = {query.root: Trip(query.root, query.root, rest, rest, 0)}
        for trip in sorted(self.trips(query), key=lambda trip: _rank(query, trip)):
            found.setdefault(trip.source if query.kind == "latest" else trip.target, trip)
        return found

    def pareto(self, query, target):
        """Each `(hops, arrival)` that no trip to `target` beats on both counts, by rising hops."""
        if target == query.root:
            return [(0, self.bounds(query)[0])]
        trips = [trip for trip in self.trips(query) if trip.target == target]
        front = []
        for hops, arrival in sorted((trip.hops, trip.arrival) for trip in trips):
            if not front or arrival < front[-1][1]:
                front.append((hops, arrival))
        return front

    def trips(self, query):
        """Trips within the query's limits, among them every one that could be optimal."""
        start, end = self.bounds(query)
        max_hops = math.inf if query.max_hops is None else query.max_hops

        def allowed(trip):
            return start <= trip.departure and trip.arrival <= end and trip.hops <= max_hops

        if query.kind != "latest":
            return list(filter(allowed, self._trips_from(query.root, start)))
        return [
            trip
            for source in set(self.network.nodes) - {query.root}
            for trip in self._last_trips(source, query.root, end, allowed)
        ]

    def bounds(self, query):
        """The query's `start` and `end`, with the defaults filled in."""
        period = self.network.period
        edges = () if period else self.rules.window_edges()
        if query.kind == "latest":
            start = -math.inf
            end = period or max((edge + delay for edge, delay in edges), default=0)
            if period and query.start is not None and query.start > period:
                end = (query.start // period + 1) * period
        else:
            start = min((edge for edge, _ in edges), default=0)
            end = math.inf
        return (
            start if query.start is None else query.start,
            end if query.end is None else query.end,
        )

    def _trips_from(self, source, start):
        period = self.network.period
        last = start + period if period else max(start, self.rules.dusk)
        return [trip for time in moments(start, last) for trip in self.trips_leaving(source, time)]

    def _last_trips(self, source, target, end, allowed):
        def leaving(time):
            return [trip for trip in self.trips_leaving(source, time) if trip.target == target]

        if period := self.network.period:
            trips = [trip for time in moments(0, period - HALF) for trip in leaving(time)]
            in_time = [trip.shifted((end - trip.arrival) // period * period) for trip in trips]
            return list(filter(allowed, in_time))

        # Early enough to cross the whole network before anything changes.
        lead = len(self.network.nodes) * self.longest_hop
        for time in reversed(moments(min(end, self.rules.dawn) - lead, end)):
            if trips := list(filter(allowed, leaving(time))):
                return trips
        return []

    def _trips_leaving(self, source, departure):
        """Trips whose first leg leaves at `departure`, one more hop in each round.

        A state is dropped only if its node was reached in the same phase, no later and in no more
        hops. There are finitely many phases, so no horizon is needed.
        """
        rules = self.rules
        trips, earliest = [], {}
        senders, hops = [(source, departure)], 0
        while senders:
            hops += 1
            arrivals = {
                (target, time + delay)
                for node, time in senders
                for target, delay in rules.legs(node, time)
            }
            senders = []
            for node, time in arrivals:
                trips.append(Trip(source, node, departure, time, hops))
                while time < earliest.get(state := (node, rules.phase(time)), math.inf):
                    earliest[state] = time
                    senders.append((node, time))
                    if not rules.keeps(node, time, time + HALF):
                        break
                    time += HALF
        return trips


def _rank(query, trip):
    values = [getattr(trip, field) for field in deciding_fields(query)]
    return [-values[0], *values[1:]] if query.kind == "latest" else values
