"""Profiles of an evolving graph.

lists     the search for one source's class lists
curve     one list as a function of the departure time, in half ticks
bounded   a curve within the start and the end of its query
outline   classes as straight stretches: tables and breakpoints
spread    the stretches of a window, however many periods it spans
profile   one node's answers from those
"""

from journeys.base.moved import forwarder

__getattr__ = forwarder(__name__)
