"""Fitting a few scalars to the official record, and testing the fit."""
