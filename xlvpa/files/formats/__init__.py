"""A reader for each workbook format. Each gives a `Source`."""
