"""One source to all nodes on the six event sets, against TGLib."""

from statistics import geometric_mean

from benchmarks import datasets
from benchmarks.peers import tglib
from benchmarks.plan import Plan
from benchmarks.queries import one_source
from benchmarks.report import Table, Target
from benchmarks.timing import race

# For each data set, and for the geometric mean of all six.
TARGETS = {
    "foremost": (Target(1), Target(2)),
    "shortest": (Target(7), Target(6)),
    "fastest": (Target(5), Target(8)),
    "cheapest": (Target(2), Target(5)),
}


def measure(kind: str, plan: Plan) -> Table:
    count = plan.sources or 50
    each, mean = TARGETS[kind]
    title = f"{kind.capitalize()} on instants: mean time over {count} sources"
    table = Table.of_races(title, "data set", "TGLib")
    speedups = []
    for name in plan.among(datasets.EVENT_SETS):
        events = datasets.events_for(name, kind)
        ours, peer = one_source(events.as_instants(), kind), tglib.load(name, kind).one_source(kind)
        result = race(ours, peer, datasets.seeded_sources(events, count), plan.repeats)
        table.add_race(name, result, each)
        speedups.append(result.speedup)
    if len(speedups) == len(datasets.EVENT_SETS) and not table.void:
        table.rows.append(["geometric mean", "", "", *mean.judge(geometric_mean(speedups))])
    return table
