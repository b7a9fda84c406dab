"""Whole jobs on files: open an input, assess it, save the result."""
