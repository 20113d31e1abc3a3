"""What crosses a boundary: settings, entries and the Parquet schemas."""
