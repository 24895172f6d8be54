"""The three layouts, and what they share: components, warm starts and landmarks."""
