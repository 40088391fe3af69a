"""Which kernel serves one source when waiting is free. "auto" goes by the network's shape alone."""

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

from journeys._core.costs.search import CostSearch
from journeys._core.costs.sweep import CostSweep
from journeys._core.rides.rounds import RideRounds
from journeys._core.run.kernel import Kernel
from journeys._core.search.classes import ClassSearch
from journeys._core.search.foremost import HeapSearch
from journeys._core.search.layers import Layers
from journeys._core.search.shortest import LayerSearch
from journeys._core.search.sliced_layers import SlicedLayers
from journeys._core.sweep.instants_fastest import FastestSweep
from journeys._core.sweep.instants_foremost import ForemostSweep
from journeys._core.sweep.instants_hops import HopSweep
from journeys._core.sweep.timeline_classes import ClassTimeline
from journeys._core.sweep.timeline_foremost import ForemostTimeline
from journeys._core.sweep.timeline_hops import HopTimeline
from journeys._core.sweep.timeline_limits import LimitedTimeline
from journeys.model.index.network import Network
from journeys.model.index.priced import PricedNetwork
from journeys.model.index.wait_nodes import WaitNodes
from journeys.times.ticks import MANY_HOPS

if TYPE_CHECKING:
    from journeys.search.options import Options

Maker = Callable[[], Kernel]
"""Makes a new workspace each time."""
Chooser = Callable[["Options", Network], Maker]
ReversedChooser = Callable[["Options", Network, int], Maker]
"""Also takes the last departure that has to be tried, in reversed time."""

# A search pays for each arc and a sweep for each window, so few, busy arcs favour the search.
_WINDOWS_PER_PAIR = 8
# With fewer windows a node, a search has too little to skip for an index by time to pay.
_WINDOWS_PER_NODE = 64
# A sweep that counts hops or costs goes round a zero-delay cycle until it settles.
_LONG_CYCLE = 4096


def arrival_kernel(options: "Options", network: Network) -> Maker:
    """For the earliest arrival, which against time is the latest departure."""
    backward, method = options.kind.backward, options.method
    if options.weighs_hops or network.is_timetable:
        return _hop_counter(network, backward, method, arrival_first=True)
    if method == "auto":
        sweeps = not _has_busy_arcs(network) and (network.are_instants or _has_busy_nodes(network))
    else:
        sweeps = method == "sweep"
    if not sweeps:
        return partial(HeapSearch, network.arcs(backward))
    if network.are_instants:
        return partial(ForemostSweep, network.steps(backward))
    return partial(ForemostTimeline, network.timeline(backward))


def hop_kernel(options: "Options", network: Network) -> Maker:
    """For the fewest hops, and then the earliest arrival."""
    return _hop_counter(network, options.kind.backward, options.method, arrival_first=False)


def reversed_hop_kernel(options: "Options", network: Network, _horizon: int) -> Maker:
    """For the fewest hops to one target."""
    method = "search" if network.are_instants else options.method
    return _hop_counter(network, True, method, arrival_first=False)


def duration_kernel(options: "Options", network: Network) -> Maker:
    """For the least duration."""
    return _timer(options, network, False, network.horizon)


def reversed_duration_kernel(options: "Options", network: Network, horizon: int) -> Maker:
    """For the least duration to one target."""
    return _timer(options, network, True, horizon)


def cost_kernel(options: "Options", network: Network) -> Maker:
    """For the least cost, and then the earliest arrival."""
    assert isinstance(network, PricedNetwork)
    if sweeps_costs(options, network):
        return partial(CostSweep, *network.priced_steps())
    # Over instants, states cannot outnumber the legs times the hops.
    budget = MANY_HOPS if network.are_instants else options.budget
    wishes = options.fewest_hops, options.whole_front, network.is_lasting
    return partial(CostSearch, network.by_opening()[0], network.node_count, budget, *wishes)


def sweeps_costs(options: "Options", network: PricedNetwork) -> bool:
    """Whether one pass finds the least costs."""
    if options.method == "search" or options.weighs_hops or options.whole_front:
        return False
    return network.are_instants and (
        options.method == "sweep" or network.priced_steps()[0].longest_cycle <= _LONG_CYCLE
    )


def _hop_counter(network: Network, backward: bool, method: str, arrival_first: bool) -> Maker:
    if network.is_timetable:
        return partial(RideRounds, network.routes(backward), arrival_first)
    if network.are_instants:
        if method == "sweep" or (method == "auto" and _sweeps_hops(network, backward)):
            return partial(HopSweep, network.steps(backward), arrival_first)
    elif method == "sweep":
        return partial(HopTimeline, network.timeline(backward), arrival_first)
    elif method == "auto" and _has_busy_nodes(network):
        slices = network.arc_slices(backward)
        if slices is not None:
            return _layers(
                partial(SlicedLayers, network.arcs(backward), arrival_first, slices), network
            )
    return _layers(partial(LayerSearch, network.arcs(backward), arrival_first), network)


def _layers(make: Callable[[], Layers], network: Network) -> Maker:
    if not isinstance(waits := network.inner, WaitNodes):
        return make

    def told() -> Layers:
        kernel = make()
        kernel.outlets = waits.added
        return kernel

    return told


def _timer(options: "Options", network: Network, backward: bool, horizon: int) -> Maker:
    # A sweep cannot weigh hops against departures, and would change trips for no reason.
    if options.method == "search" or options.weighs_hops or network.is_timetable:
        arcs = network.arcs(backward)
        return partial(ClassSearch, arcs, horizon, network.period, options.fewest_hops)
    if network.are_instants:
        return partial(FastestSweep, network.steps(backward))
    # On a mesh, bounds that are found first keep classes from breeding.
    kernel = LimitedTimeline if network.crowding.is_mesh else ClassTimeline
    return partial(kernel, network.timeline(backward), horizon)


def _has_busy_arcs(network: Network) -> bool:
    return network.shape.size > _WINDOWS_PER_PAIR * network.node_count**2


def _has_busy_nodes(network: Network) -> bool:
    return network.shape.size >= _WINDOWS_PER_NODE * network.node_count


def _sweeps_hops(network: Network, backward: bool) -> bool:
    return not _has_busy_arcs(network) and network.once(
        "short cycles", lambda: network.steps(backward).longest_cycle <= _LONG_CYCLE
    )
