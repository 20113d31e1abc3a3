"""Signs in the pixels that a value cannot be trusted: tears, stripes, pens and stamps."""
