"""Reading files into grids and writing pages into files."""
