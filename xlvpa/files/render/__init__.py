"""Pages as a new .xlsx, through XlsxWriter."""
