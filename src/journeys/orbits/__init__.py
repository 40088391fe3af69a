"""Passes and contact plans of real satellites, from their element sets. It needs `sgp4`."""

try:
    import sgp4  # noqa: F401
except ModuleNotFoundError as error:
    raise ModuleNotFoundError(
        "orbits need sgp4: pip install 'journeys[orbits]'", name=error.name
    ) from error

from journeys.orbits.plans import contact_plan, passes

__all__ = ["contact_plan", "passes"]
