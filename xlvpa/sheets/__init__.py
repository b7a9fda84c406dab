"""The layout of each sheet of an xlvpa workbook, stated once."""
