"""The walks between nodes: those that a feed states, those within a station, and short ones."""

from collections.abc import Callable

import numpy as np

from journeys.base.columns import Array
from journeys.base.ordering import group_bounds, group_openings, ranges, sort_order
from journeys.io.feed_options import FeedOptions
from journeys.io.formats.gtfs.nearby import in_space, metres, near_pairs
from journeys.io.formats.gtfs.stops import Stops
from journeys.io.formats.gtfs.transfers import Transfers


def walks_of(
    stops: Stops, stated: Transfers, least: float, feed: FeedOptions, check: Callable[[int], None]
) -> Transfers:
    """Each walk once. One without a stated time is straight, and takes at least `least` seconds."""
    is_timed = ~np.isnan(stated.seconds)
    pairs = [(stated.source[~is_timed], stated.target[~is_timed])]
    if feed.transfers and feed.stops == "stop":
        pairs.append(_within_stations(stops, check))
    source, target = map(np.concatenate, zip(*pairs, strict=True))
    lengths = np.empty(0)
    if len(source) or feed.walk_radius:
        node, latitude, longitude = stops.places()
        points = in_space(latitude, longitude)
        point_of = np.full((len(stops.labels), 3), np.nan)
        point_of[node] = points
        lengths = np.nan_to_num(metres(point_of[source], point_of[target]))
        if feed.walk_radius:
            one, other = near_pairs(points, feed.walk_radius, check)
            source, target = np.append(source, node[one]), np.append(target, node[other])
            lengths = np.append(lengths, metres(points[one], points[other]))
    straight = np.ceil(np.maximum(lengths / feed.walk_speed, least))
    source = np.append(stated.source[is_timed], source)
    target = np.append(stated.target[is_timed], target)
    seconds = np.append(stated.seconds[is_timed], straight)
    is_straight = np.arange(len(seconds)) >= is_timed.sum()
    order = np.lexsort((seconds, is_straight, target, source))
    order = order[group_openings(source[order], target[order])]
    order = order[(source != target)[order] & (seconds[order] < np.inf)]
    return Transfers(source[order], target[order], seconds[order])


def _within_stations(stops: Stops, check: Callable[[int], None]) -> tuple[Array, Array]:
    """Every two platforms of a station."""
    platform = np.flatnonzero(stops.is_platform)
    platform = platform[sort_order(stops.station[platform])]
    station, node = stops.station[platform], stops.node[platform]
    begin = group_bounds(station, len(stops.station))
    sizes = np.diff(begin)[station]
    check(int(sizes.sum()))
    return np.repeat(node, sizes), node[ranges(begin[station], sizes)]
