"""The hierarchy of communities, which the communities, the noise functions, the colours and the map all read."""
