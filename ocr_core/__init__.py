"""Pixels in, a typed reading out. This package imports nothing else of slipread."""
