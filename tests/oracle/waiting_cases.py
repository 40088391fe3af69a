"""Hypothesis strategies for queries with a rule about waiting."""

from dataclasses import replace
from random import Random

from oracle.clocks import Numbers
from oracle.strategies import HUGE_STEP, cases
from oracle.waiting import LIMITS, WaitingOracle


def waiting_cases(kind, **features):
    """A `WaitingOracle`, and a query that the library does not refuse. See `networks`."""

    def with_rule(case):
        network, query = case
        random = Random(repr(query))
        if network.period and network.clock.step == HUGE_STEP:  # Ticks count too few such periods.
            network = replace(network, clock=Numbers())
        limit = random.choice([one for one in LIMITS if (kind, one) != ("latest", "never")])
        oracle = WaitingOracle(network, limit)
        if random.random() < 0.3 and not (network.period and network.volatile):
            oracle = WaitingOracle(network, limit, random.randint(0, oracle.max_wait))
        if kind == "fastest" or random.random() < 0.3:
            query = replace(query, max_hops=None, fewest_hops=False)
        if network.period:
            start, end = oracle.bounds(query)
            length = random.choice([3, 7, 12, 25])
            if kind == "latest" and query.start is None:
                query = replace(query, start=end - length)
            elif kind != "latest" and query.end is None:
                query = replace(query, end=start + length)
        return oracle, query

    return cases(kind=kind, **features).map(with_rule)
