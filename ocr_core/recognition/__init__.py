"""The classify stage: from text segments to characters with their probabilities."""
