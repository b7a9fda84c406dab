"""Why data or an estimate cannot be trusted, and what to do about it, in words."""
