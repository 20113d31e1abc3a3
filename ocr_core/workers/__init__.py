"""The process pool that reads pages in parallel."""
