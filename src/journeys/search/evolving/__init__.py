"""One-source queries on an evolving graph.

query         the `Query`
kernels       which kernel serves one source when waiting is free
lanes         which serves many sources in one pass
waiting       the kernels for limited waiting, and what they refuse
search_tree   journeys from a kernel's labels
rounds        the earliest return to a node
causes        why a node has no journey
"""
