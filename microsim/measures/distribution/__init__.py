"""Measures of who gets what."""
