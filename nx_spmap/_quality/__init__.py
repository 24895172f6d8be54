"""Measures of how faithful a map is."""
