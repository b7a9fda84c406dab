"""The Help page and the function reference."""
