"""The sheets of an xlvpa workbook, each laid out once."""
