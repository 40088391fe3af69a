"""Pictures of graphs and answers, drawn with matplotlib.

Each function takes `ax=` and returns the axes that it drew on. Without `ax` it opens a pyplot
figure of a fitting size. An empty `Figure` in its place is sized likewise, and needs no pyplot.
"""

try:
    import matplotlib  # noqa: F401
except ModuleNotFoundError as error:
    raise ModuleNotFoundError(
        "plots need matplotlib: pip install 'journeys[plot]'", name=error.name
    ) from error

from journeys.plot.bookings import usage
from journeys.plot.curves import profile
from journeys.plot.matrices import heatmap
from journeys.plot.timelines import timeline
from journeys.plot.trees import broadcast

__all__ = ["broadcast", "heatmap", "profile", "timeline", "usage"]
