"""The time-dependent graph that users build and query."""

import math
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, Literal, Self, TypeAlias

import numpy as np

from journeys.base.columns import first_true, is_single
from journeys.base.errors import InputError
from journeys.base.html import Displayed, Listing
from journeys.base.labels import Labels
from journeys.base.ordering import group_openings, sort_order
from journeys.base.text import count_of
from journeys.model.contact_rows import transpose
from journeys.model.evolving.graph import EvolvingGraph, evolving_schedule
from journeys.model.journey import Journey
from journeys.model.varying.checking import check_journey, delays_at
from journeys.model.varying.curves import slack
from journeys.model.varying.rows import Rows
from journeys.model.varying.sampling import sample
from journeys.model.varying.schedule import VaryingSchedule
from journeys.times.keys import key_of
from journeys.times.ticks import Span, Time

if TYPE_CHECKING:
    import pyarrow as pa

Link = Literal["frozen", "elastic"]
Unit = Literal["s", "ms", "us", "ns"]
Function = Callable[[Any], Span]


class TimeDependentGraph(Displayed):
    """A network whose links are always there, with delays that vary with the clock.

    A link's delay runs straight between its breakpoints, and is constant outside them. Two at one
    time are a jump from the first row's delay to the second's, at which the lower holds. A later
    departure may overtake an earlier one. Graphs are immutable, picklable and thread-safe.

    Times are floats. Two count as one if they differ by less than 2**-43, about 1e-13, of their
    own size or of the graph's typical time: see `summary()["tolerance"]`.

    Args:
        source, target: Columns of labels, which may be any hashable values.
        time, delay: Columns of numbers, or of datetimes and timedeltas. Delays are positive.
        directed: If False, every link leads both ways with the same delay.
        period: Repeats the breakpoints for ever. Those of one link span at most a period.
        link: With "frozen", what leaves at t arrives at t + d(t). With "elastic" it arrives at the
            first t' with t' - t >= d(t').
        nodes: All the labels, in the order that arrays are to have. It may add isolated nodes.
        unit: "s", "ms", "us" or "ns" reads numbers as Unix times and spans.
        attributes: Further columns by name, which `to_table` gives back.

    >>> TimeDependentGraph(["a", "a"], ["b", "b"], time=[0, 10], delay=[2, 7]).delay("a", "b", 4)
    4.0
    """

    __slots__ = ("__weakref__", "_delays")

    def __init__(
        self,
        source: Any,
        target: Any,
        time: Any,
        delay: Any,
        *,
        directed: bool = True,
        period: Span | None = None,
        link: Link = "frozen",
        nodes: Iterable[Hashable] | None = None,
        unit: Unit | None = None,
        attributes: Mapping[str, Any] | None = None,
    ) -> None:
        rows = Rows.from_columns((source, target, time, delay), period, nodes, unit, attributes)
        self._delays = VaryingSchedule(rows, directed, link)

    @classmethod
    def from_breakpoints(cls, rows: Iterable[Sequence[Any]], **options: Any) -> Self:
        """A graph from rows (u, v, time, delay), or a table of them. See the class for `options`.

        >>> TimeDependentGraph.from_breakpoints([("a", "b", 0, 2), ("a", "b", 8, 5)], period=24)
        <TimeDependentGraph: 2 nodes, 1 link, 2 breakpoints, directed, periodic>
        """
        columns = transpose(rows, (4,), "(u, v, time, delay)", None)
        source, target, time, delay = columns if len(columns) == 4 else [[]] * 4
        return cls(source, target, time, delay, **options)

    @classmethod
    def from_functions(
        cls,
        functions: Mapping[tuple[Any, Any], Function] | Iterable[tuple[Any, Any, Function]],
        *,
        start: Time | None = None,
        end: Time | None = None,
        period: Span | None = None,
        tolerance: Span,
        samples: int = 64,
        max_breakpoints: int = 10_000,
        directed: bool = True,
        link: Link = "frozen",
        nodes: Iterable[Hashable] | None = None,
        unit: Unit | None = None,
    ) -> Self:
        """A graph from a function for each link (u, v), which gives the delay at one time.

        Each is sampled from `start`, by default 0, until `end` or for one `period`. That is cut
        into `samples` stretches, and each is halved until the function is within half of
        `tolerance` of its line at three places. Jumps are found and kept as jumps. A feature much
        narrower than one of the first stretches can be missed.

        Raises:
            InputError: A function raises, gives no positive delay or needs more than
                `max_breakpoints`. The message names the link and the time.

        >>> toll = {("a", "b"): lambda t: 2 if t < 7 else 5}
        >>> graph = TimeDependentGraph.from_functions(toll, end=10, tolerance=0.01)
        >>> graph.delay("a", "b", [6.9, 7, 7.1])
        array([2., 2., 5.])
        """
        rows = sample(
            functions, (start, end), tolerance, samples, max_breakpoints, period, nodes, unit
        )
        _require_one_function_a_link(rows, directed)
        graph = object.__new__(cls)
        graph._delays = VaryingSchedule(rows, directed, link)
        return graph

    @property
    def nodes(self) -> tuple[Hashable, ...]:
        """The labels, in the order that every array follows."""
        return self._delays.labels.nodes

    @property
    def directed(self) -> bool:
        """Whether a link leads only from its source to its target."""
        return self._delays.directed

    @property
    def dated(self) -> bool:
        """Whether times are datetimes rather than numbers."""
        return self._delays.clock.dated

    @property
    def zone(self) -> str | None:
        """That of the datetimes, if they have one. Results in NumPy are then in UTC."""
        return self._delays.clock.time_type.zone

    @property
    def period(self) -> Span | None:
        """After how long the delays repeat, if they do."""
        period = self._delays.period
        return self._delays.clock.span(key_of(period)) if period else None

    @property
    def fifo(self) -> bool:
        """Whether no departure overtakes an earlier one, so that waiting never helps."""
        return not self._delays.overtakes

    def delay(self, u: Hashable, v: Hashable, t: Any) -> Any:
        """How long the link from `u` to `v` takes when entered at `t`: one time or a column.

        Without such a link the answer is infinity, or NaT for datetimes.
        """
        delays = self._delays
        curve = delays.curve(delays.labels.index(u), delays.labels.index(v))
        clock, times = delays.clock.anchors(delays.clock.read(t, "t"))
        found = np.full(len(times), math.inf) if curve is None else delays_at(delays, curve, times)
        return clock.span(key_of(found[0])) if is_single(t) else clock.lengths(found)

    def check(self, journey: Journey) -> bool:
        """Return True if the journey can be made, or raise an InputError that says why not."""
        check_journey(self._delays, journey)
        return True

    def subgraph(self, nodes: Iterable[Hashable]) -> "TimeDependentGraph":
        """The graph of the links among these nodes, which keep their order."""
        delays = self._delays
        rows = delays.rows.among(delays.labels.indexes(nodes, "nodes"))
        return graph_of(VaryingSchedule(rows, delays.directed, delays.link))

    def summary(self) -> dict[str, Any]:
        """The graph in figures.

        `nodes`, `links`, `breakpoints` (input rows) and `rising_links`, whose delay jumps upward,
        are counts. `start` and `end` are the defaults of `foremost` and `latest`. `tolerance` holds
        for times of the graph's typical size; for datetimes it is in seconds.
        """
        delays = self._delays
        return {
            "nodes": len(delays.labels),
            "links": len(delays.tail),
            "breakpoints": len(delays.rows.time),
            "directed": delays.directed,
            "link": delays.link,
            "fifo": self.fifo,
            "rising_links": int(np.count_nonzero(delays.rises_at < math.inf)),
            "start": delays.clock.time(key_of(delays.default_start)),
            "end": delays.clock.time(key_of(delays.default_end)),
            "period": self.period,
            "tolerance": float(slack(delays.scale, 0)),
        }

    def to_table(self) -> "pa.Table":
        """The input rows, with their attributes, as an Arrow table."""
        return self._delays.rows.to_table()

    def _listing(self) -> Listing:
        return self._delays.rows.listing()

    def __repr__(self) -> str:
        delays = self._delays
        traits = [
            count_of(len(delays.labels), "node"),
            count_of(len(delays.tail), "link"),
            count_of(len(delays.rows.time), "breakpoint"),
            "directed" if delays.directed else "undirected",
            *["periodic"] * bool(delays.period),
            *["elastic"] * (delays.link == "elastic"),
        ]
        return f"<TimeDependentGraph: {', '.join(traits)}>"


Graph: TypeAlias = EvolvingGraph | TimeDependentGraph


def varying_schedule(graph: TimeDependentGraph) -> VaryingSchedule:
    """What stands behind a graph, for the rest of the library."""
    return graph._delays


def graph_of(delays: VaryingSchedule) -> TimeDependentGraph:
    """The graph of some delays."""
    graph = object.__new__(TimeDependentGraph)
    graph._delays = delays
    return graph


def labels_of(graph: Graph) -> Labels:
    """The nodes of either kind of graph."""
    if isinstance(graph, TimeDependentGraph):
        return graph._delays.labels
    return evolving_schedule(graph).labels


def _require_one_function_a_link(rows: Rows, directed: bool) -> None:
    """Each function's rows begin at the same time, so a link has two if its time starts again."""
    begins = np.flatnonzero(np.diff(rows.time, prepend=math.inf) < 0)
    ends = np.array([rows.source[begins], rows.target[begins]])
    ends = ends if directed else np.sort(ends, axis=0)
    order = sort_order(*ends)
    if (place := first_true(~group_openings(*ends[:, order]))) is not None:
        raise InputError(rows.error("there is a second function", begins[order[place]]).cause)
