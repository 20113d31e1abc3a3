"""The review queue, planners' decisions, and the labels that they give."""
