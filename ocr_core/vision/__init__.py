"""From pixels to rows of text: deskew, segment, classify."""
