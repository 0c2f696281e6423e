"""The report of `microsim stochastic`."""
