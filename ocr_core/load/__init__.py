"""From a file's bytes to grey pages, or to text."""
