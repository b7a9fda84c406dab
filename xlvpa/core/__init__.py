"""The data of a stock, its settings, and what every layer shares: errors, limits and words."""
