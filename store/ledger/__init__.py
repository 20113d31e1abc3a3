"""The database that holds documents, their readings and all that was decided about them."""
