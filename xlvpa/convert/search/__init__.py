"""Finding the catch at age, and what goes with it, in a workbook of any layout."""
