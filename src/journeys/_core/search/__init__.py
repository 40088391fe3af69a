"""Searches over arcs: the three of Bui-Xuan, Ferreira and Jarry, and those that bound waiting."""
