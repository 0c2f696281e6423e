"""A scenario holds the law, the assumptions and the run settings. It is layered from TOML files and validated."""
