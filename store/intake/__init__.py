"""From sources to kept originals and a backlog of pages to read."""
