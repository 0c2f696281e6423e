"""The pension schemes. Each is a folder with its own columns, terms, totals, kernels and table."""
