"""Pages as the parts of an .xlsx."""
