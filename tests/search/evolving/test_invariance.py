"""The same network, written in another way, has the same optima."""

from dataclasses import replace
from fractions import Fraction

import numpy as np
from hypothesis import assume, given
from hypothesis import strategies as st

from oracle.brute import Oracle
from oracle.clocks import Datetimes, Numbers
from oracle.results import assert_result
from oracle.strategies import cases

LABELS = [
    ["g", "c", "a", "f", "b", "e", "d"],
    [70, -3, 2**40, 5, 0, 12, -(2**35)],
    [("x", 1), "x", 3, 2.5, frozenset(), b"x", ("x", 0)],
]
DATED_CLOCKS = [
    Datetimes(np.timedelta64(1, "s"), np.datetime64("2024-02-29T23:59:55")),
    Datetimes(np.timedelta64(250, "ms"), np.datetime64("1969-12-31T23:59:59.000")),
    Datetimes(np.timedelta64(1, "D"), np.datetime64("2003-04-01")),
]


def assert_agrees_with_oracle(network, query):
    graph = network.build()
    assert_result(Oracle(network), graph, query, query.ask(graph, network.clock))


@given(cases(), st.sampled_from(LABELS), st.data())
def test_labels_and_the_order_of_rows_and_nodes(case, labels, data):
    network, query = case

    def shuffled(items):
        return tuple(data.draw(st.permutations(items)))

    rows = [r._replace(source=labels[r.source], target=labels[r.target]) for r in network.rows]
    renamed = replace(
        network,
        nodes=shuffled([labels[node] for node in network.nodes]),
        rows=shuffled(rows),
        presence=shuffled([row._replace(node=labels[row.node]) for row in network.presence]),
    )
    assert_agrees_with_oracle(renamed, replace(query, root=labels[query.root]))


@given(cases(periodic=False, endless=False, bounded=True), st.sampled_from(DATED_CLOCKS))
def test_datetimes(case, clock):
    network, query = case
    assume(network.rows)  # Without a row, nothing says that the times are datetimes.
    assert_agrees_with_oracle(replace(network, clock=clock), query)


@given(cases(periodic=False, bounded=True), st.sampled_from([1, Fraction(1, 1000)]))
def test_unix_times(case, step):
    network, query = case
    assert_agrees_with_oracle(replace(network, clock=Numbers(Fraction(step), 1_700_000_000)), query)


@given(cases(periodic=True, bounded=True), st.sampled_from([10**6, -(10**6), 10**11]))
def test_a_distant_period(case, periods):
    network, query = case
    shift = periods * network.period
    distant = replace(query, start=query.start + shift, end=query.end + shift)
    assert_agrees_with_oracle(replace(network, clock=Numbers()), distant)


@given(cases(), st.integers(-3, 20), st.integers(0, 24))
def test_query_times_between_those_of_the_data(case, start, length):
    network, query = case

    def doubled(row, *fields):
        times = {field: getattr(row, field) for field in fields}
        return row._replace(**{field: time and 2 * time for field, time in times.items()})

    in_half_steps = replace(
        network,
        rows=tuple(doubled(row, "start", "end", "delay") for row in network.rows),
        presence=tuple(doubled(row, "start", "end") for row in network.presence),
        period=network.period and 2 * network.period,
        clock=Numbers(Fraction(1, 2)),
    )
    assert_agrees_with_oracle(in_half_steps, replace(query, start=start, end=start + length))
