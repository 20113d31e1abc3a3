"""The planners' desk."""
