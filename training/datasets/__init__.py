"""Real pages with their labels."""
