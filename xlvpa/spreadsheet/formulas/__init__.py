"""The words of a formula, and its value."""
