"""The sheets that a run writes."""
