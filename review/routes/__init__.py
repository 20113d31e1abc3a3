"""One module for each part of the desk. Each has a `router`."""
