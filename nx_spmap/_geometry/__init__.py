"""The surfaces that maps lie on, and how a map is framed and its components are packed."""
