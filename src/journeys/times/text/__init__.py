"""Times and spans from text, as cells, the command and arguments spell them."""
