"""Checks on the arguments of the generators."""

import math

import numpy as np

from journeys.base.errors import InputError, as_float, require_count

Seed = int | np.random.Generator | None


def require_whole(name: str, value: object, least: int) -> None:
    """Refuse anything but a whole number from `least` on that a float can hold."""
    require_count(name, value, least, 2**53)


def require_between(name: str, value: object, least: float, most: float) -> None:
    """Refuse anything but a number from `least` to `most`."""
    if not least <= as_float(value) <= most:
        raise InputError(f"{name} must be a number from {least} to {most}, not {value!r}")


def require_positive(name: str, value: object) -> None:
    """Refuse anything but a finite number above 0."""
    if not 0 < as_float(value) < math.inf:
        raise InputError(f"{name} must be a finite number above 0, not {value!r}")


def seeded(seed: Seed) -> np.random.Generator:
    """A source of random numbers."""
    try:
        return np.random.default_rng(seed)
    except (TypeError, ValueError):
        raise InputError(f"seed must be a whole number, 0 or more, not {seed!r}") from None
