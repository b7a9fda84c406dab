"""LibreOffice Calc, through Basic wrappers, a user script and a child process."""
