"""`Network`, the arrays that stand for a graph, and algorithms on them."""
