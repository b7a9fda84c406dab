"""Searches for the last-year F, each over many replicates at once."""
