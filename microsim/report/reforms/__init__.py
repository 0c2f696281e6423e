"""The reports and charts of `microsim compare`, `solve`, `sweep` and `sensitivity`."""
