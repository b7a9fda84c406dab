"""Statistics and searches that several topics share."""
