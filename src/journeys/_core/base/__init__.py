"""What any kernel may use: types, a heap, memory, signals, bit sets, checksums and decimals."""
