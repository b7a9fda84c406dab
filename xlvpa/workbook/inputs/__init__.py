"""The sheets that users fill in."""
