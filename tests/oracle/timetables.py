"""Small timetables in whole numbers, and every journey on them, from the rules alone."""

from math import inf
from typing import NamedTuple

import journeys as jn

HORIZON = 24


class Row(NamedTuple):
    source: int
    target: int
    start: float
    end: float | None
    delay: int
    trip: str | None = None
    board: bool = True
    alight: bool = True
    walk: bool = False


class Move(NamedTuple):
    source: int
    target: int
    departure: int
    arrival: int
    row: int
    walk: bool


class Timetable:
    """Intervals are crossed by their departure."""

    def __init__(self, nodes, rows, waits, directed=True, period=None):
        self.nodes, self.rows, self.waits = range(nodes), rows, waits
        self.directed, self.period = directed, period
        self.moves = {node: [] for node in self.nodes}
        for move in (*self._rides(), *self._others()):
            if move.source != move.target:
                self.moves[move.source].append(move)

    def __repr__(self):
        return f"Timetable{len(self.nodes), self.rows, self.waits, self.directed, self.period}"

    def graph(self):
        columns = {name: [getattr(row, name) for row in self.rows] for name in Row._fields}
        return jn.EvolvingGraph(
            **columns,
            crossing="departure",
            nodes=self.nodes,
            min_wait=dict(enumerate(self.waits)),
            directed=self.directed,
            period=self.period,
        )

    def _rides(self):
        for trip in {row.trip for row in self.rows} - {None}:
            own = [pair for pair in enumerate(self.rows) if pair[1].trip == trip]
            own.sort(key=lambda pair: pair[1].start)
            for place, (number, on) in enumerate(own):
                for _, off in own[place:]:
                    if on.board and off.alight:
                        arrival = off.start + off.delay
                        yield Move(on.source, off.target, on.start, arrival, number, False)

    def _others(self):
        for number, row in enumerate(self.rows):
            if row.trip is None and row.board and row.alight:
                last = row.start if row.end is None else row.end
                shifts = (
                    range(-HORIZON * self.period, 4 * HORIZON, self.period) if self.period else [0]
                )
                for time in range(-HORIZON, 4 * HORIZON):
                    if any(row.start <= time - shift <= last for shift in shifts):
                        for ends in [row[:2], row[1::-1]][: 2 - self.directed]:
                            yield Move(*ends, time, time + row.delay, number, row.walk)

    def may_follow(self, before, move, max_wait=inf):
        least = 0 if before.walk or move.walk else self.waits[move.source]
        return least <= move.departure - before.arrival <= max_wait

    def outcomes(self, source, start, end, max_wait=inf):
        """For each node, the departure, arrival and hops of enough journeys to hold the best."""
        found = {node: set() for node in self.nodes}
        for departure in {move.departure for move in self.moves[source] if move.departure >= start}:
            fewest = {}
            todo = [(m, 1 - m.walk) for m in self.moves[source] if m.departure == departure]
            while todo:
                move, hops = todo.pop(0)
                state = move.target, move.arrival, move.walk
                if move.arrival <= end and hops < fewest.get(state, inf):
                    fewest[state] = hops
                    onward = (
                        m for m in self.moves[move.target] if self.may_follow(move, m, max_wait)
                    )
                    todo += [(m, hops + 1 - m.walk) for m in onward if m.arrival <= end]
            for (node, arrival, _), hops in fewest.items():
                found[node].add((departure, arrival, hops))
        del found[source]
        return found

    def simple_journeys(self, source, target, start, end):
        """Those that visit no node twice, with each leg as early as its row allows."""

        def extended(moves, node):
            if node == target:
                yield moves
                return
            seen, earliest = {source, *(move.target for move in moves)}, {}
            for move in sorted(self.moves[node], key=lambda move: move.arrival):
                in_time = self.may_follow(moves[-1], move) if moves else move.departure >= start
                if in_time and move.target not in seen and move.arrival <= end:
                    earliest.setdefault((move.row, move.target), move)
            for move in earliest.values():
                yield from extended([*moves, move], move.target)

        return list(extended([], source))

    def assert_possible(self, journey, max_wait=inf):
        before, hops = None, 0
        for leg, row in zip(journey.legs, journey.contacts, strict=True):
            move = Move(*leg[:4], row, self.rows[row].walk)
            assert move in self.moves[leg.source]
            assert before is None or self.may_follow(before, move, max_wait)
            before, hops = move, hops + 1 - move.walk
        assert journey.hops == hops


def _waits(random, nodes):
    usual = random.choice([0, 1, 2, 3])
    share = random.choice([0, 0.3, 1])
    return [
        random.choice([0, 1, 4, inf]) if random.random() < share else usual for _ in range(nodes)
    ]


def _link(random, nodes, lengths):
    start, length = random.randrange(12), random.choice(lengths)
    edges = (-inf, inf) if length == inf else (start, None if length is None else start + length)
    return Row(*random.sample(range(nodes), 2), *edges, random.choice([0, 1, 1, 2, 3]))


def plain(random, period=None):
    """One with least waits, and nothing else of a timetable."""
    nodes = random.randint(2, 6)
    lengths = random.choice([[None], [None, 1, 3, 6], [2, 5, 9, inf]])
    rows = [_link(random, nodes, lengths) for _ in range(random.randint(1, 14))]
    return Timetable(nodes, rows, _waits(random, nodes), random.random() < 0.6, period)


def timetable(random):
    """One with overtaking, loops, several stops at one time, and perhaps walks and other links."""
    nodes, trips = random.randint(2, 6), []
    for line in range(random.randint(1, 4)):
        stops = random.choices(range(nodes), k=random.randint(2, 6))
        flags = [(random.random() < 0.9, random.random() < 0.9) for _ in stops]
        for run in range(random.randint(1, 3)):
            time, rows = random.randrange(9), []
            for source, target, flag in zip(stops, stops[1:], flags, strict=False):
                delay = random.choice([0, 0, 1, 1, 2])
                rows.append(Row(source, target, time, None, delay, f"{line}.{run}", *flag))
                time += delay + (random.random() < 0.2)
            trips.append(rows)
    lengths = random.choice([[inf], [None, 2, 6], [None, 3, inf]])
    for is_walk in (True, False):
        for _ in range(random.choice([0, 0, 2, 5])):
            trips.append([_link(random, nodes, lengths)._replace(walk=is_walk)])
    rows = []
    while trips := [rows for rows in trips if rows]:
        rows.append(random.choice(trips).pop(0))
    return Timetable(nodes, rows, _waits(random, nodes))
