"""Profiles of a time-dependent graph.

distances   the search for one source's distances, and their straight stretches
profile     one node's answers from those
"""

from journeys.base.moved import forwarder

__getattr__ = forwarder(__name__)
