"""Measurements. Run each as `python -m bench.NAME`; docs/measurements.md has the results."""
