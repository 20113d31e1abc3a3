"""Who may use the review desk."""
