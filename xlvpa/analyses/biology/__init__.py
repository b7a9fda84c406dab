"""Growth, weight and maturity."""
