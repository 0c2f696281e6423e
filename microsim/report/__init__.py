"""Charts and reports made from results."""
