"""Shop receipts."""
