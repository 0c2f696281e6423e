"""Read a table of any kind, in any supported format and spelling."""
