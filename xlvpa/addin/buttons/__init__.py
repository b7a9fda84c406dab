"""The buttons, for either host."""
