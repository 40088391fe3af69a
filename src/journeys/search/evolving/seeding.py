"""How one search of an evolving graph begins at several nodes."""

from dataclasses import replace
from typing import TypeVar

from journeys._core.run.kernel import Kernel
from journeys.base.errors import InputError
from journeys.model.evolving.schedule import EvolvingFrame, EvolvingSchedule
from journeys.model.index.network import Network
from journeys.search.interface import Seeds
from journeys.search.options import Options

_Kernel = TypeVar("_Kernel", bound=Kernel)


def serves_at_once(options: Options, schedule: EvolvingSchedule, seeds: Seeds) -> bool:
    """See `Query.serves_at_once`."""
    if not seeds.are_staggered:
        return True
    if schedule.unrolling is not None:
        raise InputError(
            "the starts of an AnyOf cannot be combined with volatile nodes in a periodic graph; "
            "unroll it with between(start, end)"
        )
    # A search that begins early by a lead would hide what reaches a seed just before its start,
    # and classes would be listed for every period up to the last start.
    legend = schedule.network.legend
    spans_periods = schedule.period and options.kind.unit == "span"
    return not (options.limits_waiting or (legend is not None and legend.lead) or spans_periods)


def network_from(frame: EvolvingFrame, node: int, seeds: Seeds | None) -> Network:
    """The schedule's network. Of several unrollings, the longest serves all the seeds."""
    schedule = frame.schedule
    if seeds is None or schedule.unrolling is None:
        return schedule.network_for(node, frame.backward)
    networks = (schedule.network_for(seed, frame.backward) for seed in seeds.nodes.tolist())
    return max(networks, key=lambda network: network.inner_count)


def for_seeds(options: Options, network: Network, seeds: Seeds) -> Options:
    """Options that choose a kernel which heeds these seeds, as not every sweep does."""
    counts_hops = options.kind.unit == "count" or options.weighs_hops
    if seeds.are_staggered and (network.are_instants or options.kind.unit == "span"):
        return replace(options, method="search")
    if options.method == "sweep" and counts_hops and not network.are_instants:
        return replace(options, method="auto")
    return options


def seeded(kernel: _Kernel, network: Network, unit: str, seeds: Seeds) -> _Kernel:
    """The kernel, whose searches now begin at the seeds."""
    outlets = network.outlets(seeds.nodes)
    return kernel.explained(network.legend, unit).from_any(outlets, seeds.nodes, seeds.starts)
