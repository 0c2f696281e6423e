"""Scenarios: law, assumptions and run settings, layered from TOML files and validated."""
