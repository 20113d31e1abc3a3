"""Sources, originals, the ledger, the review queue and Parquet."""
