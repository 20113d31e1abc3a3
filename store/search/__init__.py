"""The full-text index of documents and deliveries, and searching it."""
