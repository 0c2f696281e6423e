"""The public functions that return an `Answer` or a plain table."""
