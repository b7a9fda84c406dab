"""Cells, formulas, charts and their files. Nothing here knows of fish."""
