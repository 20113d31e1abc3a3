"""The template library: what slips call things, as TOML data."""
