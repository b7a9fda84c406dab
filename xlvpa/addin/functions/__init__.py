"""The cell functions, for either host."""
