"""Graphs and journeys. `interface` says what the two kinds of graph share."""
