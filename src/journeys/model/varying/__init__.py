"""Graphs whose delays vary with the clock.

rows       the breakpoints as given, checked
sampling   breakpoints from Python functions
curves     each link's delay as a curve, and the curves that follow from it
schedule   a graph's curves with their indexes, and the bounds of a query
checking   whether a journey can be made
graph      the public class
"""
