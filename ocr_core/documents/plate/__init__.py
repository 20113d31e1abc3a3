"""Specification plates: from rows to ratings."""
