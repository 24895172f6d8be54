"""The relational perspective map (Li, 2004): particles that repel each other on a torus or a sphere.

Equation numbers are those of the paper. δ is the distance between two nodes, and d their length on the surface.
"""
