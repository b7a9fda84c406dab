"""A folder from which xlvpa is installed on a Windows PC that has no network."""
