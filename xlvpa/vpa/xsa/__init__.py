"""Extended Survivors Analysis: `last_year = xsa`. docs/xsa.md gives its rules."""
