"""The time-dependent graph that users build and query."""

import json
import math
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, Literal, NoReturn, Self

import numpy as np

from journeys.base.columns import as_column, first_true, is_single
from journeys.base.errors import InputError
from journeys.base.html import Listing
from journeys.base.ordering import group_openings, sort_order
from journeys.base.public import public
from journeys.base.text import count_of
from journeys.model.contact_rows import transpose
from journeys.model.interface import Graph
from journeys.model.journey import Journey
from journeys.model.removing import avoiding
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

BREAKPOINTS_KEY = b"journeys.breakpoints"
"""In the metadata of `to_table`, since its columns alone would pass for instants."""


@public
class TimeDependentGraph(Graph):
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

    >>> import journeys as jn
    >>> jn.TimeDependentGraph(["a", "a"], ["b", "b"], time=[0, 10], delay=[2, 7]).delay("a", "b", 4)
    4.0
    """

    __slots__ = ()
    _schedule: VaryingSchedule
    # Released pickles store the schedule under this name.
    _delays = property(fset=lambda self, schedule: setattr(self, "_schedule", schedule))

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
        self._schedule = VaryingSchedule(rows, directed, link)

    @classmethod
    def from_breakpoints(cls, rows: Iterable[Sequence[Any]], **options: Any) -> Self:
        """A graph from rows (u, v, time, delay), or a table of them. See the class for `options`.

        >>> import journeys as jn
        >>> jn.TimeDependentGraph.from_breakpoints([("a", "b", 0, 2), ("a", "b", 8, 5)], period=24)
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

        >>> import journeys as jn
        >>> toll = {("a", "b"): lambda t: 2 if t < 7 else 5}
        >>> graph = jn.TimeDependentGraph.from_functions(toll, end=10, tolerance=0.01)
        >>> graph.delay("a", "b", [6.9, 7, 7.1])
        array([2., 2., 5.])
        """
        rows = sample(
            functions, (start, end), tolerance, samples, max_breakpoints, period, nodes, unit
        )
        _require_one_function_a_link(rows, directed)
        graph = object.__new__(cls)
        graph._schedule = VaryingSchedule(rows, directed, link)
        return graph

    @property
    def directed(self) -> bool:
        """Whether a link leads only from its source to its target."""
        return self._schedule.directed

    @property
    def fifo(self) -> bool:
        """Whether no departure overtakes an earlier one, so that waiting never helps."""
        return not self._schedule.overtakes

    def delay(self, u: Hashable, v: Hashable, t: Any) -> Any:
        """How long the link from `u` to `v` takes when entered at `t`: one time or a column.

        Without such a link the answer is infinity, or NaT for datetimes.
        """
        schedule = self._schedule
        curve = schedule.curve(schedule.labels.index(u), schedule.labels.index(v))
        clock, times = schedule.clock.anchors(schedule.clock.read(t, "t"))
        found = (
            np.full(len(times), math.inf) if curve is None else delays_at(schedule, curve, times)
        )
        return clock.span(key_of(found[0])) if is_single(t) else clock.lengths(found)

    def check(self, journey: Journey) -> bool:
        """Return True if the journey can be made, or raise an InputError that says why not."""
        check_journey(self._schedule, journey)
        return True

    def subgraph(self, nodes: Iterable[Hashable]) -> "TimeDependentGraph":
        """The graph of the links among these nodes, which keep their order."""
        schedule = self._schedule
        rows = schedule.rows.among(schedule.labels.indexes(nodes, "nodes"))
        return graph_of(VaryingSchedule(rows, schedule.directed, schedule.link))

    def between(self, start: Time | None = None, end: Time | None = None) -> NoReturn:
        """Refused, since links are always there. Queries take a `start` and an `end` instead."""
        raise InputError(
            "between cuts the contacts of an EvolvingGraph; the links of a TimeDependentGraph are "
            "always there, so bound the query instead"
        )

    def without(
        self, nodes: Iterable[Hashable] = (), contacts: Iterable[int] = ()
    ) -> "TimeDependentGraph":
        """The graph without the links of `nodes`, which stay its nodes. It has no `contacts`."""
        schedule, rows = self._schedule, self._schedule.rows
        if len(as_column(contacts, "contacts")):
            raise InputError("contacts are rows of an EvolvingGraph; this graph has breakpoints")
        kept = np.flatnonzero(avoiding(rows.labels, nodes, rows.source, rows.target))
        return graph_of(VaryingSchedule(rows.take(kept), schedule.directed, schedule.link))

    def summary(self) -> dict[str, Any]:
        """The graph in figures.

        `nodes`, `links`, `breakpoints` (input rows) and `rising_links`, whose delay jumps upward,
        are counts. `start` and `end` are the defaults of `foremost` and `latest`. `tolerance` holds
        for times of the graph's typical size; for datetimes it is in seconds.
        """
        schedule = self._schedule
        return {
            "nodes": len(schedule.labels),
            "links": len(schedule.tail),
            "breakpoints": len(schedule.rows.time),
            "directed": schedule.directed,
            "link": schedule.link,
            "fifo": self.fifo,
            "rising_links": int(np.count_nonzero(schedule.rises_at < math.inf)),
            "start": schedule.clock.time(key_of(schedule.default_start)),
            "end": schedule.clock.time(key_of(schedule.default_end)),
            "period": self.period,
            "tolerance": float(slack(schedule.scale, 0)),
        }

    def to_table(self) -> "pa.Table":
        """The input rows, with their attributes, as an Arrow table."""
        schedule = self._schedule
        options = {"directed": self.directed, "link": schedule.link, "period": schedule.period}
        note = {BREAKPOINTS_KEY: json.dumps(options)}
        return schedule.rows.to_table().replace_schema_metadata(note)

    def _listing(self) -> Listing:
        return self._schedule.rows.listing()

    def __repr__(self) -> str:
        schedule = self._schedule
        traits = [
            count_of(len(schedule.labels), "node"),
            count_of(len(schedule.tail), "link"),
            count_of(len(schedule.rows.time), "breakpoint"),
            "directed" if schedule.directed else "undirected",
            *["periodic"] * bool(schedule.period),
            *["elastic"] * (schedule.link == "elastic"),
        ]
        return f"<TimeDependentGraph: {', '.join(traits)}>"


def varying_schedule(graph: TimeDependentGraph) -> VaryingSchedule:
    """What stands behind a graph, for the rest of the library."""
    return graph._schedule


def graph_of(schedule: VaryingSchedule) -> TimeDependentGraph:
    """The graph of a schedule."""
    graph = object.__new__(TimeDependentGraph)
    graph._schedule = schedule
    return graph


def _require_one_function_a_link(rows: Rows, directed: bool) -> None:
    """Each function's rows begin at the same time, so a link has two if its time starts again."""
    begins = np.flatnonzero(np.diff(rows.time, prepend=math.inf) < 0)
    ends = np.array([rows.source[begins], rows.target[begins]])
    ends = ends if directed else np.sort(ends, axis=0)
    order = sort_order(*ends)
    if (place := first_true(~group_openings(*ends[:, order]))) is not None:
        raise InputError(rows.error("there is a second function", begins[order[place]]).cause)
