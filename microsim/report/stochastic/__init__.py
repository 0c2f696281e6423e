"""The report of a stochastic run."""
