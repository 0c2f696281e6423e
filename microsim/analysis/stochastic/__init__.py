"""Many drawn futures of a scenario, and how far their results spread."""
