"""Grids of cells coming in and pages of cells going out, whatever the host."""
