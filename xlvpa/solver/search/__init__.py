"""Optimisation on numbers alone, and the tests that an answer must pass. Knows no cells."""
