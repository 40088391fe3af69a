"""One source, or one pair.

one_source, one_pair   the public calls
options     what a call was asked, checked once
kinds       the table of kinds: what each optimises, and its kernels
interface   a `Query`, which `evolving` and `varying` implement
sides       chooses between those two
result      the answer for all nodes
"""
