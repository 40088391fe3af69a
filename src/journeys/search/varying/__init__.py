"""One-source queries on a time-dependent graph.

query         the `Query`, and why it has no journey
kernels       which kernel serves a kind under which waiting rule
refusals      the errors of those kernels, in the user's terms
search_tree   journeys from a kernel that has searched
rounds        the earliest return to a node
"""
