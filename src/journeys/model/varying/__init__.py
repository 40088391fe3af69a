"""Graphs whose delays vary with the clock.

keys       float times as the integers that kernels order
timescale  between the user's times and keys
rows       the breakpoints as given, checked
sampling   breakpoints from Python functions
curves     each link's delay as a curve, and the curves that follow from it
delays     a graph's curves with their indexes, and the bounds of a query
checking   whether a journey can be made
graph      the public class
"""

from journeys.model.varying.graph import Graph, TimeDependentGraph, labels_of, varying_schedule

__all__ = ["Graph", "TimeDependentGraph", "labels_of", "varying_schedule"]
