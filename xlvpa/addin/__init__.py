"""xlvpa inside a spreadsheet: the cell functions, the buttons, and the two hosts."""
