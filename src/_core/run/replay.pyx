"""Reads journeys out of labels."""

from libc.stdint cimport int32_t, int64_t, uint8_t
from libc.stdlib cimport free

from journeys._core.base.memory cimport allocate, zeroed
from journeys._core.base.types cimport ENDLESS, NONE, UNREACHED, Label, Query
from journeys._core.run.kernel cimport Kernel
from journeys._core.run.legend cimport Legend, is_walk, pause

# A journey that starts from time t arrives at max(t + travel, soonest).
cdef struct Effect:
    int64_t travel
    int64_t soonest
    int64_t opens  # When its first leg can leave.
    int32_t hops
    int32_t next_hop


def summarise(
    const Label[::1] labels,
    const int32_t[::1] best,
    const int64_t[::1] leave,
    bint backward,
    int64_t[::1] departure,
    int64_t[::1] arrival,
    int32_t[::1] hops,
    int32_t[::1] next_hop,
    Legend legend,
    int64_t longest_wait=ENDLESS,
):
    """Fill the last four arrays for the journeys that end in `best`, at a cost of one step a label.

    `backward` labels lead to the target, so each puts its leg before those of its parent.
    `longest_wait` is what a wait may exceed the least by.
    """
    cdef Effect* effects = <Effect*> allocate(labels.shape[0], sizeof(Effect))
    cdef Effect effect
    cdef Py_ssize_t position
    with nogil:
        for position in range(labels.shape[0]):
            if labels[position].parent == NONE:
                effects[position] = Effect(0, -UNREACHED, -UNREACHED, 0, NONE)
                continue
            effects[position] = extended(
                effects[labels[position].parent],
                labels[position],
                labels[labels[position].parent].node,
                pause(legend, &labels[0], position),
                backward,
                longest_wait,
            )
            effects[position].hops -= is_walk(legend, &labels[position])
        for position in range(departure.shape[0]):
            if best[position] == NONE:
                departure[position], arrival[position] = -UNREACHED, UNREACHED
                hops[position] = next_hop[position] = NONE
                continue
            effect = effects[best[position]]
            departure[position] = max(leave[position], effect.opens)
            arrival[position] = max(leave[position] + effect.travel, effect.soonest)
            hops[position], next_hop[position] = effect.hops, effect.next_hop
    free(effects)


cdef inline Effect extended(
    Effect effect, Label leg, int32_t parent_node, int64_t wait, bint backward, int64_t longest_wait
) noexcept nogil:
    cdef int64_t opens = opening(leg)
    effect.travel += wait + leg.delay
    if backward:
        effect.soonest = max(effect.soonest, opens + effect.travel)
        effect.opens, effect.next_hop = opens, parent_node
    else:
        effect.soonest = max(effect.soonest + wait, opens) + leg.delay
        if effect.next_hop == NONE:
            effect.opens, effect.next_hop = opens, leg.node
        elif effect.hops and longest_wait < ENDLESS // effect.hops and opens > -ENDLESS:
            opens -= effect.travel - leg.delay
            effect.opens = max(effect.opens, opens - effect.hops * longest_wait)
    effect.hops += 1
    return effect


cdef inline int64_t opening(Label leg) noexcept nogil:
    # A window opens just after a tick only where a faster one was cut out of it, so its row holds
    # the tick too.
    return leg.first & ~(<int64_t> 1)


def replay(
    const Label[::1] labels,
    int32_t label,
    int64_t time,
    bint backward,
    Legend legend,
    int64_t longest_wait=ENDLESS,
):
    """The nodes of a label's journey, and the departure and arrival of each leg, from `time` on."""
    return replayed(&labels[0], label, time, backward, legend, longest_wait)


def route(
    Kernel kernel not None,
    int32_t source,
    int32_t home,
    int64_t start,
    int64_t end,
    int32_t max_hops,
    int32_t target,
    int64_t longest_wait,
):
    """Search for one target. Returns `replay` of its journey and the time for that, or None."""
    with nogil:
        kernel.run(Query(start, end, source, home, target, max_hops, True))
    return found_for(kernel, target, longest_wait)


def nearest(
    Kernel kernel not None,
    int32_t source,
    int32_t home,
    int64_t start,
    int64_t end,
    int32_t max_hops,
    const int32_t[::1] targets,
    int64_t longest_wait,
):
    """Search once. Returns what `route` would for targets that have the least value."""
    cdef int64_t least = UNREACHED - 1
    cdef Py_ssize_t place
    cdef uint8_t* goals = <uint8_t*> zeroed(kernel.nodes, sizeof(uint8_t))
    kernel.goals = goals
    try:
        with nogil:
            for place in range(targets.shape[0]):
                goals[targets[place]] = True
            kernel.run(Query(start, end, source, home, NONE, max_hops, True))
            for place in range(targets.shape[0]):
                least = min(least, kernel.value[targets[place]])
    finally:
        kernel.goals = NULL
        free(goals)
    return [
        found_for(kernel, targets[place], longest_wait)
        for place in range(targets.shape[0])
        if kernel.value[targets[place]] == least
    ]


cdef found_for(Kernel kernel, int32_t target, int64_t longest_wait):
    cdef int32_t label = kernel.best[target]
    cdef int64_t time = kernel.leave[target]
    if label == NONE:
        return None
    cdef bint backward = kernel.index.backward
    return replayed(kernel.labels, label, time, backward, kernel.legend, longest_wait), time


cdef tuple replayed(
    const Label* labels,
    int32_t label,
    int64_t time,
    bint backward,
    Legend legend,
    int64_t longest_wait,
):
    cdef Py_ssize_t position
    cdef int64_t wait
    chain = []
    while labels[label].parent != NONE:
        chain.append(label)
        label = labels[label].parent
    if not backward:
        chain.reverse()
    nodes = [labels[position].node for position in chain]
    nodes.insert(len(nodes) if backward else 0, labels[label].node)
    legs = []
    for position in chain:
        wait = pause(legend, labels, position)
        time = max(time + (0 if backward else wait), opening(labels[position]))
        legs.append((time, time + labels[position].delay))
        time += labels[position].delay + (wait if backward else 0)
    # A wait that is too long moves to an earlier node, and in the end to the source.
    for position in range(len(legs) - 1 if longest_wait < ENDLESS else 0, 0, -1):
        departure, arrival = legs[position - 1]
        wait = pause(legend, labels, chain[position - backward])
        excess = max(legs[position][0] - arrival - wait - longest_wait, 0)
        legs[position - 1] = departure + excess, arrival + excess
    return nodes, legs
