"""The interchangeable parts of a `Model`. Each passes on exact derivatives."""
