"""What users take away: Parquet, expenses, metrics and HTML pages."""
