"""The cells that a model uses, calculated outside Excel and turned into a numerical problem."""
