"""The report of all the provinces."""
