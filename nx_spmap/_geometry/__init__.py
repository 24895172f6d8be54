"""The surfaces that maps lie on, and how pieces are framed and packed on them."""
