"""What each community is, and how the communities connect."""
