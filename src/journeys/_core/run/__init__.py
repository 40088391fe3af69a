"""What kernels share: the base class, labels, lists of pairs and reductions."""
