"""Archives and mails, opened in memory. A member's name is a label, and never a path on disk."""
