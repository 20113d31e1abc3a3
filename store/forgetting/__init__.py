"""Erasing documents, on request or when their retention ends."""
