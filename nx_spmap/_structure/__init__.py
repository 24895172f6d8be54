"""What the spins find: noise, groups and the walls between them."""
