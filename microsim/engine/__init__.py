"""Persons as columns, and the compiled stages of their year."""
