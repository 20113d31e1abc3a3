"""Entries against tickets. Only deliveries that a change can touch are worked out again."""
