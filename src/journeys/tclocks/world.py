"""The event loop. It alone knows the schedule and the true time."""

from collections import Counter, defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from heapq import heappop, heappush

from journeys.base.errors import LimitError
from journeys.tclocks.node.port import MessageKind, Note, Port, Stimuli
from journeys.tclocks.node.protocol import Node
from journeys.tclocks.spells import Spell
from journeys.times.ticks import ENDLESS


@dataclass(slots=True)
class _Instant:
    """What is due at one time. A node with empty stimuli has set an alarm."""

    spells: list[Spell] = field(default_factory=list)
    stimuli: defaultdict[int, Stimuli] = field(default_factory=lambda: defaultdict(Stimuli))


class World:
    """Nodes that are switched on at time 0, each with a clock that is ahead by its offset."""

    def __init__(
        self,
        spells: list[Spell],
        period: int,
        latency: int,
        offsets: Sequence[int],
        is_source: Sequence[bool],
    ) -> None:
        self.period = period
        self.latency = latency
        self.offsets = offsets
        self.nodes = [
            Node(Port(name, period, latency, offset), is_source[name])
            for name, offset in enumerate(offsets)
        ]
        self.now = 0
        self.sent: Counter[MessageKind] = Counter()
        self.lost: Counter[MessageKind] = Counter()
        self._times: list[int] = []
        self._agenda: dict[int, _Instant] = {}
        self._ends: dict[tuple[int, int], int | None] = {}
        for name in range(len(offsets)):
            self._wake(0, name)
        for spell in spells:
            self._expect(spell if spell.end > 0 else self._next_turn(spell))

    def run(
        self, emitter: int, start: int, max_events: int, log: Callable[[int, int, Note], None]
    ) -> None:
        """Go from event to event until the emitter knows that its broadcast has ended."""
        self._wake(start, emitter).asked_to_broadcast = True
        events = 0
        while not self.nodes[emitter].broadcast.closed:
            self.now = heappop(self._times)
            for spell in self._agenda[self.now].spells:
                self._appear(spell)
            for name, stimuli in sorted(self._agenda.pop(self.now).stimuli.items()):
                port = self.nodes[name].port
                self.nodes[name].step(self.now + self.offsets[name], stimuli)
                events += len(port.sent) + len(port.alarms) + len(port.notes)
                if events > max_events:
                    raise LimitError(
                        f"the simulation passed max_events={max_events:,} in period "
                        f"{self.now // self.period + 1:,}; raise max_events, or track fewer "
                        "views with sources=[]"
                    )
                for note in port.notes:
                    log(self.now, name, note)
                self._collect(port)

    def _collect(self, port: Port) -> None:
        """Carry a node's messages, set its alarms and empty its port."""
        arrival = self.now + self.latency
        for neighbour, message in port.sent:
            self.sent[message.kind] += 1
            end = self._ends[port.name, neighbour]
            if end is None or arrival <= end:
                self._wake(arrival, neighbour).received.append((port.name, message))
            else:
                self.lost[message.kind] += 1
        for alarm in port.alarms:
            self._wake(alarm - self.offsets[port.name], port.name)
        port.sent, port.alarms, port.notes = [], [], []

    def _appear(self, spell: Spell) -> None:
        end = None if spell.start <= -ENDLESS else spell.end
        for name, neighbour in (spell.one, spell.other), (spell.other, spell.one):
            self._ends[name, neighbour] = end
            self._wake(self.now, name).appeared.append(neighbour)
            if end is not None:
                self._wake(end, name).disappeared.append(neighbour)
        if end is not None:
            self._expect(self._next_turn(spell))

    def _next_turn(self, spell: Spell) -> Spell:
        return Spell(spell.one, spell.other, spell.start + self.period, spell.end + self.period)

    def _expect(self, spell: Spell) -> None:
        self._instant(max(spell.start, 0)).spells.append(spell)

    def _wake(self, time: int, name: int) -> Stimuli:
        return self._instant(time).stimuli[name]

    def _instant(self, time: int) -> _Instant:
        if time not in self._agenda:
            self._agenda[time] = _Instant()
            heappush(self._times, time)
        return self._agenda[time]
