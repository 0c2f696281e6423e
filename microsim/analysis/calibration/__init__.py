"""Fitting a few scalars to the official record, and holding the fit against it."""
