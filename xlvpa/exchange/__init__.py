"""Other programs' files: frasyr, Lowestoft and TOML."""
