"""The summaries that commands print, which are also what `show()` prints for each kind of result."""
