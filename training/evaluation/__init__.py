"""`slipread evaluate`: a model against labels, as a report."""
