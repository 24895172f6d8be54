"""Which nodes are noise: outliers among points, and nodes of a network that are wired at random."""
