"""A whole job: open an input, check it, compute, and save the result."""
