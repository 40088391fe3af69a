"""Optimal journeys when waits are limited, by trying every moment that the limit allows."""

import math

from oracle.brute import Oracle, Trip
from oracle.rules import moments

# A number bounds each wait after the first leg, and a word is a waiting rule.
LIMITS = [0, 1, 1, 2, 3, "source", "never"]


def waiting_options(limit, clock):
    return {"waiting": limit} if isinstance(limit, str) else {"max_wait": clock.span(limit)}


def best_with_waits(oracle, query, limit):
    """An optimal trip for each node that has one."""
    return WaitingOracle(oracle.network, limit).best(query)


class WaitingOracle(Oracle):
    """Each wait after the first leg is at least `min_wait`, and keeps to one of the `LIMITS`."""

    def __init__(self, network, limit, min_wait=0):
        super().__init__(network)
        self.limit, self.min_wait = limit, min_wait
        self.max_wait = 0 if isinstance(limit, str) else limit
        self.longest_hop += min_wait

    def graph(self):
        return self.network.build().with_min_wait(self.network.clock.span(self.min_wait))

    def options(self, query):
        """The library's keyword arguments."""
        return query.options(self.network.clock) | waiting_options(self.limit, self.network.clock)

    def assert_keeps_the_rule(self, query, journey):
        clock = self.network.clock
        for leg in journey.legs[1:]:
            assert self.min_wait <= clock.read_span(leg.wait) <= self.max_wait
        assert self.limit != "never" or clock.read_time(journey.departure) == self.bounds(query)[0]

    def _trips_from(self, source, start):
        if self.limit == "never":
            return self.trips_leaving(source, start)
        return super()._trips_from(source, start)

    def _trips_leaving(self, source, departure):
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
            for node, arrival in arrivals:
                trips.append(Trip(source, node, departure, arrival, hops))
                for time in moments(arrival + self.min_wait, arrival + self.max_wait):
                    state = node, rules.phase(time)
                    if rules.keeps(node, arrival, time) and time < earliest.get(state, math.inf):
                        earliest[state] = time
                        senders.append((node, time))
        return trips
