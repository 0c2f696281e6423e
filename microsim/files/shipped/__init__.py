"""Load the official series and provincial rules that ship with the model."""
