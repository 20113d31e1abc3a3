"""Fuel delivery tickets."""
