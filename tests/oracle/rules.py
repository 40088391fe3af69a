"""What the rows allow, decided by looking at single moments.

Rows and queries use whole steps, so nothing changes strictly between two of them, and the moment
`n - HALF` can stand for all of that gap. In an optimum it reads "just before n": a limit.
"""

import math
from functools import cache
from itertools import product

HALF = 0.5


def moments(first, last, step=HALF):
    """From `first` to `last`, both included."""
    return [first + count * step for count in range(math.floor((last - first) / step) + 1)]


class Rules:
    def __init__(self, network):
        self.network = network
        self.legs = cache(self._legs)
        self.present = cache(self._present)
        self.keeps = cache(self._keeps)
        self.window_edges = cache(self._window_edges)
        self._links = {}
        for row in network.rows:
            self._add(row.source, row.target, row)
            if not network.directed:
                self._add(row.target, row.source, row)

        times = [
            time for row in (*network.rows, *network.presence) for time in (row.start, row.end)
        ]
        finite = [time for time in times if time is not None and math.isfinite(time)]
        self.longest_delay = max((row.delay for row in network.rows), default=0)
        # Without a period, all moments up to `dawn` are alike, as are all from `dusk`.
        self.dawn = min(finite, default=0) - self.longest_delay - 1
        self.dusk = max(finite, default=0) + 1

    def phase(self, time):
        """Two times with the same phase have the same future."""
        period = self.network.period
        return time % period if period else min(time, self.dusk)

    def next_departure(self, source, target, time):
        last = time + self.network.period if self.network.period else max(time, self.dusk)
        for moment in moments(time, last):
            if any(head == target for head, _ in self.legs(source, moment)):
                return moment
        return math.inf

    def _keeps(self, node, arrival, departure):
        """Whether what reaches `node` at `arrival` is still there at `departure`."""
        if not self.network.volatile:
            return arrival <= departure
        stay = moments(arrival, departure)
        return bool(stay) and all(self.present(node, time) for time in stay)

    def _window_edges(self):
        """Each finite `(edge, delay)` of a run of departures. Not for periodic networks."""
        return {
            (math.ceil(time), delay)
            for node, time in product(self.network.nodes, moments(self.dawn, self.dusk))
            for _, delay in self.legs(node, time) ^ self.legs(node, time + HALF)
        }

    def _add(self, source, target, row):
        if source != target:
            self._links.setdefault(source, {}).setdefault((target, row.delay), []).append(row)

    def _legs(self, source, time):
        """Each `(target, delay)` that can be taken from `source` at `time`."""
        return {
            (target, delay)
            for (target, delay), rows in self._links.get(source, {}).items()
            if self._allows(rows, source, target, time, time + delay)
        }

    def _allows(self, rows, source, target, departure, arrival):
        instants = [(row.start, row.start) for row in rows if row.end is None]
        intervals = [(row.start, row.end) for row in rows if row.end is not None]
        # A leg that takes time may arrive just as an open stay ends.
        received = self.present(target, arrival) or (
            self.network.closed == "left"
            and arrival > departure
            and any(
                self._ends_at(row, arrival) for row in self.network.presence if row.node == target
            )
        )
        ends_present = self.present(source, departure) and received
        if self._covers(instants, departure) and ends_present:
            return True
        if self.network.crossing == "departure":
            return self._covers(intervals, departure) and ends_present
        # The arrival itself is left out, since a leg may arrive just as an open interval ends.
        under_way = [departure, *moments(departure, arrival, step=HALF / 2)[:-1]]
        return all(
            self._covers(intervals, time)
            and self.present(source, time)
            and self.present(target, time)
            for time in under_way
        )

    def _ends_at(self, stay, time):
        period = self.network.period
        return (time - stay.end) % period == 0 if period else time == stay.end

    def _present(self, node, time):
        spells = [(row.start, row.end) for row in self.network.presence if row.node == node]
        return not spells or self._covers(spells, time)

    def _covers(self, intervals, time):
        return any(self.contains(start, end, time) for start, end in intervals)

    def contains(self, start, end, time):
        if period := self.network.period:
            if end - start == math.inf:
                return True
            time = start + (time - start) % period
        if self.network.closed == "left":
            return start <= time < end or time == start
        return start <= time <= end
