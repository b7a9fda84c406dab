"""Other models of a stock, and the sensitivity of the VPA."""
