"""Placing our sheets in a copy of the user's .xlsx, whose other parts stay byte for byte."""
