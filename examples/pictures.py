"""Draw the pictures of the documentation, into docs/images or the folder that is given.

They need pandas and the extras `plot` and `orbits`.
"""

import doctest
import shutil
import sys
from contextlib import chdir
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
from matplotlib.figure import Figure
from periodic_broadcast import SOURCE, schedule

import journeys as jn

DOCS = Path(__file__).resolve().parents[1] / "docs"
MIDNIGHT = np.datetime64("2031-03-20T00:00:00")


def constellation() -> jn.EvolvingGraph:
    """A day of 12 satellites, with its seconds turned into dates."""
    plan = jn.generators.walker_constellation(satellites=12, planes=4, phasing=1).to_table()
    epoch = MIDNIGHT.astype(np.int64)
    start, end = (plan[edge].to_numpy().round(3) + epoch for edge in ("start", "end"))
    columns = plan["source"], plan["target"], start, end, plan["delay"]
    return jn.EvolvingGraph(*columns, directed=False, crossing="departure", unit="s")


def downloads() -> jn.Ledger:
    """Files of 200 MB from six satellites to one station, over whole passes at 1 MB/s."""
    passes = jn.generators.walker_constellation(
        satellites=6,
        planes=3,
        inclination=98,
        crosslinks=False,
        stations={"Svalbard": (78.2, 15.4)},
    ).to_table()
    start, end = (
        passes[edge].to_numpy().round(3) + MIDNIGHT.astype(np.int64) for edge in ("start", "end")
    )
    rates = {"rate": np.full(len(passes), 1e6)}
    plan = jn.EvolvingGraph(
        passes["target"], passes["source"], start, end, unit="s", attributes=rates
    )
    random, ledger = np.random.default_rng(1), jn.Ledger(plan)
    ready = MIDNIGHT + random.integers(12 * 3600, size=100).astype("m8[s]")
    senders = random.choice(passes["target"].unique().to_pylist(), len(ready))
    ledger.send_many(senders, "Svalbard", "200MB", start=ready)
    return ledger


def run_guides(folder: Path) -> None:
    """The guides draw their own pictures."""
    with TemporaryDirectory() as scratch:
        with chdir(scratch):
            for guide in DOCS.glob("guides/*.md"):
                flags = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE
                doctest.testfile(str(guide), module_relative=False, optionflags=flags)
        for picture in Path(scratch).glob("*.png"):
            print(shutil.copy(picture, folder))


def main(folder: Path) -> None:
    satellites, ring = constellation(), schedule()
    start = MIDNIGHT + np.timedelta64(11, "h")
    journey = jn.route(satellites, "Goldstone", "Madrid", start=start, fewest_hops=True)
    broadcast = jn.fastest_broadcast(ring, SOURCE)

    names = "timeline", "contacts", "profile", "broadcast", "heatmap", "usage"
    figures = {name: Figure() for name in names}
    jn.plot.timeline(satellites, journey, ax=figures["timeline"])
    jn.plot.timeline(
        ring, nodes=["Kiruna", "Troll", "sat-0", "sat-1", "sat-2"], ax=figures["contacts"]
    )
    jn.plot.profile(broadcast, ax=figures["profile"])
    jn.plot.broadcast(broadcast, ax=figures["broadcast"])
    jn.plot.heatmap(jn.matrix(ring, kind="fastest"), ax=figures["heatmap"])
    jn.plot.usage(downloads(), ax=figures["usage"])

    folder.mkdir(parents=True, exist_ok=True)
    for name, figure in figures.items():
        figure.savefig(folder / f"{name}.png", dpi=160 if name == "timeline" else 100)
        print(folder / f"{name}.png")
    run_guides(folder)


if __name__ == "__main__":
    main(Path(sys.argv[1]) if sys.argv[1:] else DOCS / "images")
