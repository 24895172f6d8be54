import networkx as nx
from hypothesis import strategies as st

graphs = st.builds(nx.gnm_random_graph, st.integers(1, 60), st.integers(0, 150), seed=st.integers(0, 999))
