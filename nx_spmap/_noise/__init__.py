"""What is noise: outliers among points, and nodes and edges of a network that are wired at random."""
