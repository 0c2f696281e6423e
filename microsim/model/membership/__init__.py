"""Where the members come from: the official counts, a members file or a table of expected numbers."""
