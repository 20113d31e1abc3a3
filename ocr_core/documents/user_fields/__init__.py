"""The fields that users declare in their templates, on any kind of document."""
