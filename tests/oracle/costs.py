"""What every journey costs, by trying each wait and each row in force."""

from dataclasses import replace

from oracle.rules import Rules


class Fares:
    def __init__(self, network, fares, least_wait=0):
        self.network, self.fares, self.least_wait = network, fares, least_wait
        self.rules = Rules(network)
        intervals = tuple(row for row in network.rows if row.end is not None)
        self._without_instants = Rules(replace(network, rows=intervals))

    def rows(self, tail, head, time, delay):
        """The numbers of those by which a leg can leave."""
        network = self.network
        links = {(tail, head)} if network.directed else {(tail, head), (head, tail)}
        is_held = (head, delay) in self._without_instants.legs(tail, time)
        return [
            number
            for number, row in enumerate(network.rows)
            if (row[:2] in links and row.delay == delay and (row.end is None or is_held))
            and self.rules.contains(row.start, row.start if row.end is None else row.end, time)
        ]

    def outcomes(self, starts, end, max_hops):
        """For each node, the (cost, arrival, hops) of enough journeys to hold the best."""
        rules, found = self.rules, {node: set() for node in self.network.nodes}
        least, ready = {}, []
        for node, start in starts.items():
            found[node].add((0, start, 0))
            ready += [(node, time, 0) for time in range(start, end + 1)]
        for hops in range(1, max_hops + 1):
            arrived = []
            for node, time, cost in ready:
                for head, delay in rules.legs(node, time):
                    total = cost + min(self.fares[k] for k in self.rows(node, head, time, delay))
                    if time + delay <= end and total < least.get((head, time + delay), total + 1):
                        least[head, time + delay] = total
                        found[head].add((total, time + delay, hops))
                        arrived.append((head, time + delay, total))
            ready = {
                (node, later, cost)
                for node, time, cost in arrived
                for later in range(time + self.least_wait, end + 1)
                if rules.keeps(node, time, later)
            }
        return found
