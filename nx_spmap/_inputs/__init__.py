"""The input readers: what the caller passed becomes arrays here, with every message about bad input."""
