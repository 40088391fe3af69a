"""Finds every sighting among satellites and stations: in blocks, on threads, if it will fit."""

import math
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import wait
from dataclasses import dataclass
from typing import TypeVar

import numpy as np

from journeys._core.orbits.passes import Sky, Track
from journeys.base.columns import Array
from journeys.base.errors import LimitError, warn
from journeys.base.records import SIGHTING
from journeys.base.sizes import show_size
from journeys.batch.run.machine import usable_memory
from journeys.batch.run.pool import Pool
from journeys.batch.run.progress import Progress
from journeys.generators.visibility import ATMOSPHERE, find_rows
from journeys.orbits.crosslinks import Pairs
from journeys.orbits.propagation import DAY, ROUND_SPACING, Propagator, spacing_of
from journeys.orbits.satellites import Satellite, counted

EQUATOR, FLATTENING = 6378.137, 1 / 298.257223563  # Those of WGS84.

_FRESH_DAYS = 14
_LINK_DAYS_A_JOB = 4000  # Some tens of milliseconds.
_LINKS_LIKE_A_TRACK = 60
_BYTES_A_KNOT, _BYTES_A_KNOT_IN_THE_MAKING = 24, 200
_SAMPLED_SATELLITES, _SAMPLED_LINKS, _SAMPLED_STEP = 256, 4000, 60
_POLL_SECONDS = 0.2
_Done = TypeVar("_Done")


@dataclass(frozen=True)
class Survey:
    """Bodies are numbered with the stations first. Times are seconds from the Unix time `start`."""

    stations: Sequence[Track]
    satellites: Sequence[Satellite]
    pairs: Pairs
    start: float
    horizon: float
    max_range: float = math.inf
    step: float | None = None
    elevations: bool = False

    def run(self, workers: int, progress: Progress, bytes_a_row: int) -> Array:
        """The rows over stations by satellite, and then those between satellites."""
        self._require_room(workers, bytes_a_row)
        count, station_count = len(self.satellites), len(self.stations)
        propagator = self._propagator(self.horizon)
        progress.total = count * (station_count + _LINKS_LIKE_A_TRACK) + self.pairs.count
        parts = [np.empty(0, SIGHTING)]
        tracks: list[Track] = []
        whole: list[bool] = []

        def over_stations(block: range) -> tuple[Array, Sequence[Track], Sequence[bool]]:
            made, are_whole = zip(
                *(propagator.track(self.satellites[k]) for k in block), strict=True
            )
            other, one = np.indices((len(block), station_count)).reshape(2, -1)
            rows = self._rows(self._sky(made, self.horizon), np.stack([one, other + station_count]))
            rows["other"] += block.start
            return rows, made if self.pairs.count else (), are_whole

        try:
            weight = station_count + _LINKS_LIKE_A_TRACK
            for rows, made, are_whole in self._each(
                over_stations, count, weight, workers, progress
            ):
                parts.append(rows)
                tracks += made
                whole += are_whole
            sky = self._sky(tracks, self.horizon)

            def between(block: range) -> Array:
                links = self.pairs.take(np.arange(block.start, block.stop))
                return self._rows(sky, links + station_count)

            parts += self._each(between, self.pairs.count, 1, workers, progress)
        finally:
            progress.close()
        self._warn(whole)
        return np.concatenate(parts)

    def _propagator(self, horizon: float) -> Propagator:
        return Propagator(self.start, horizon, set(map(spacing_of, self.satellites)))

    def _sky(self, tracks: Sequence[Track], horizon: float) -> Sky:
        return Sky([*self.stations, *tracks], horizon, self.max_range, EQUATOR + ATMOSPHERE)

    def _rows(self, sky: Sky, links: Array) -> Array:
        return find_rows(sky, links, self.step, elevations=self.elevations)

    def _each(
        self, job: Callable[[range], _Done], count: int, weight: int, workers: int, bar: Progress
    ) -> Iterator[_Done]:
        """A job's results for blocks of items, in order. Each item costs `weight` links."""
        days = max(self.horizon / DAY * max(_SAMPLED_STEP / (self.step or math.inf), 1), 0.1)
        size = math.ceil(_LINK_DAYS_A_JOB / (weight * days))
        blocks = [range(first, min(first + size, count)) for first in range(0, count, size)]
        threads = min(workers, len(blocks))
        pool = Pool(threads if threads > 1 else 0)
        try:
            for first in range(0, len(blocks), ahead := 64 * threads if threads > 1 else 1):
                batch = blocks[first : first + ahead]
                for block, future in [(block, pool.submit(job, block)) for block in batch]:
                    # Some systems deliver Ctrl-C only between waits.
                    while wait([future], _POLL_SECONDS).not_done:
                        pass
                    yield future.result()
                    bar.advance(weight * len(block))
        finally:
            pool.shutdown(wait=False, cancel_futures=True)

    def _require_room(self, workers: int, bytes_a_row: int) -> None:
        knots = self.horizon * np.reciprocal(list(map(spacing_of, self.satellites)))
        size = _BYTES_A_KNOT_IN_THE_MAKING * knots.max() * min(workers, len(knots))
        size += _BYTES_A_KNOT * knots.sum() * bool(self.pairs.count)
        links = len(self.stations) * len(self.satellites) + self.pairs.count
        most_rows = links * (self.horizon / min(self.step or math.inf, ROUND_SPACING) + 2)
        if size + most_rows * bytes_a_row <= (memory := usable_memory()):
            return
        rows = self._estimated_rows()
        if (size := size + rows * bytes_a_row) > memory:
            remedies = ["a shorter time", "fewer satellites or stations"]
            remedies += ["a longer step="] * bool(self.step)
            remedies += ["a shorter max_range=", "a list of crosslinks"] * bool(self.pairs.count)
            raise LimitError(
                f"the plan would have about {float(f'{rows:.2g}'):,.0f} rows and need about "
                f"{show_size(size)}, but {show_size(memory)} of memory is available; try "
                f"{', or '.join(remedies)}"
            )

    def _estimated_rows(self) -> float:
        """From some of the links, over at most a day."""
        random, horizon = np.random.default_rng(0), min(self.horizon, DAY)
        count, station_count = len(self.satellites), len(self.stations)
        some = random.permutation(count)[:_SAMPLED_SATELLITES]
        over = np.stack(
            [
                random.integers(max(station_count, 1), size=_SAMPLED_LINKS),
                random.choice(some, _SAMPLED_LINKS) + station_count,
            ]
        )
        between = self.pairs.sample(random, some, _SAMPLED_LINKS) + station_count
        propagator = self._propagator(horizon)
        tracks = [Track(np.empty((0, 3)), 0, ROUND_SPACING)] * count
        for k in {*some.tolist(), *(between - station_count).ravel().tolist()}:
            tracks[k] = propagator.track(self.satellites[k])[0]
        sky, step = self._sky(tracks, horizon), self.step and max(self.step, _SAMPLED_STEP)
        rows = 0.0
        for links, total in ((over, station_count * count), (between, self.pairs.count)):
            if total:
                rows += len(find_rows(sky, links, step)) * total / links.shape[1]
        return rows * self.horizon / horizon * (step / self.step if step and self.step else 1)

    def _warn(self, whole: Sequence[bool]) -> None:
        notes = []
        if lost := [
            one for one, is_whole in zip(self.satellites, whole, strict=True) if not is_whole
        ]:
            notes.append(
                f"SGP4 fails, as after a decay, for {counted(lost)}, with no contact from then on"
            )
        middle, reach = self.start + self.horizon / 2, _FRESH_DAYS * DAY - self.horizon / 2
        if stale := [one for one in self.satellites if abs(one.epoch - middle) > reach]:
            notes.append(
                f"the elements of {counted(stale)} are stale: part of the plan is more than "
                f"{_FRESH_DAYS} days from their epoch, where times may be minutes off"
            )
        if notes:
            warn("; ".join(notes))
