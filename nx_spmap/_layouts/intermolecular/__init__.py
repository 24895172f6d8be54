"""Intermolecular forces: a map as the resting state of atoms that attract from afar and repel up close.

Equation numbers are those of the paper. d is the distance between two nodes, and l their length on the map.
"""
