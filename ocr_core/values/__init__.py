"""Numbers, dates and times, read again from the probabilities under a grammar."""
