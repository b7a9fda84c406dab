"""A reader for each file format. `any_format.read_book` chooses among them."""
