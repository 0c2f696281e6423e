"""Fit a few parameters to the official record, and backtest the fitted model against it."""
