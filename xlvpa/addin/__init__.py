"""Cell functions and ribbon actions, and the two programs that host them."""
