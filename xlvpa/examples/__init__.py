"""A worked example for each paper, built from its published figures."""
