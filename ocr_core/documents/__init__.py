"""The template stage: the kinds of document, and how the fields of each are extracted."""
