"""The errors of the kernels for time-dependent graphs, in the user's terms."""

import math
from collections.abc import Iterator
from contextlib import contextmanager

from journeys._core.varying.no_wait import Unproven
from journeys._core.varying.profiles import TooLarge
from journeys._core.varying.shifts import Defeated, Undecided
from journeys.base.errors import InputError, LimitError
from journeys.base.text import show_label, show_time
from journeys.model.varying.rows import show_link
from journeys.model.varying.schedule import VaryingFrame
from journeys.search.options import Options
from journeys.search.varying.kernels import MOST_BREAKPOINTS
from journeys.times.keys import key_of

REFUSALS = (Defeated, Undecided, Unproven)
"""What a kernel raises about the journey of one node."""


@contextmanager
def in_user_terms(options: Options, frame: VaryingFrame) -> Iterator[None]:
    """What a kernel must run in, for its errors to be the library's."""
    labels, clock = frame.schedule.labels, frame.clock

    def shown(time: float) -> str:
        return clock.show(key_of(time))

    def spent() -> str:
        return (
            f"the search with {options.waiting_rule} used its budget of {options.budget:,} states"
        )

    try:
        yield
    except Defeated as defeat:
        node, tail, head, time, wait = defeat.args
        raise InputError(
            f"{options.waiting_rule} cannot give the best journey to "
            f"{show_label(labels.nodes[node])}: "
            f"the delay of {show_link(labels, tail, head)} jumps upward at {shown(time)}, "
            f"which leaves a wait of {show_time(clock.span(key_of(wait)))} after it; "
            'waiting="relaxed" allows such a wait'
        ) from None
    except Undecided as doubt:
        raise LimitError(
            f"{spent()} without "
            f"moving the waits on the way to {show_label(labels.nodes[doubt.args[0]])}; "
            'raise budget=, or use waiting="relaxed"'
        ) from None
    except Unproven as doubt:
        node, lower, upper = doubt.args
        best = f"the best so far arrives at {shown(upper)}"
        raise LimitError(
            f"{spent()} before it "
            f"had proved the journey to {show_label(labels.nodes[node])}: "
            f"{best if upper < math.inf else 'none was found'}, and a better one cannot arrive "
            f"before {shown(lower)}; raise budget=, or set end="
        ) from None
    except TooLarge:
        raise LimitError(
            f"the profiles need more than {MOST_BREAKPOINTS:,} breakpoints; "
            "narrow start= and end=, or use a subgraph"
        ) from None
