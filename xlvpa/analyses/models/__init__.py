"""Other models of a stock, and diagnostics of the VPA."""
