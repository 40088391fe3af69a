"""How time is held inside.

A time is a 64-bit count of half ticks. An even count is an exact moment. An odd one stands for the
open stretch between two ticks, which is how "just before the link closes" stays exact. Data and
delays are always even.
"""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

ENDLESS = 2**62
"""An infinite edge of a row or a query. Every finite time, and every sum of them, is smaller."""

UNREACHED = 2**63 - 1
"""The value of a node without a journey. A departure uses its negative."""

INSTANT = -(2**63)
"""The end of a row that has none."""

LARGEST = 1e100
"""No time or span that a user gives is larger, so that no product of two floats overflows."""

MANY_HOPS = 2**31 - 1
"""No bound on hops."""

Ticks: TypeAlias = NDArray[np.int64]

Time: TypeAlias = Any
"""As users see it: a number or a datetime. Results are float or numpy.datetime64."""

Span: TypeAlias = Any
"""As users see it: a number or a timedelta. Results are float or numpy.timedelta64."""
