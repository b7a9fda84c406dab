"""The fitted VPA as ordinary formulas."""
