"""Tables of simulated persons, for export."""
