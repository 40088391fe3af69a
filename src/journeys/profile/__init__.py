"""Every departure time at once.

lists       the search for one source's class lists
curve       one list as a function of the departure time, in half ticks
bounded     a curve within the start and the end of its query
outline     classes as straight stretches: tables and breakpoints
spread      the stretches of a window, however many periods it spans
statistics  the mean and the quantiles of any straight stretches
profile     one node's answers, in the user's times
evolving    those from a class list
distances   the search on a time-dependent graph, and its straight stretches
varying     one node's answers from those
mapping     the profiles of all nodes
"""

from journeys.profile.interface import Profile
from journeys.profile.mapping import Profiles, profiles

__all__ = ["Profile", "Profiles", "profiles"]
