"""Prefect tasks: thin wrappers, with no image work and no SQL."""
