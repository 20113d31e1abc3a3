"""The deskew and segment stages: where the print is, and how it runs."""
