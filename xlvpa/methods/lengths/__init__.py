"""Stocks without ages: length frequencies and depletion."""
