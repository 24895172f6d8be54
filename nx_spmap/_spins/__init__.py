"""The Potts model on a graph: its sampler, its pair correlations, and the scan over temperatures."""
