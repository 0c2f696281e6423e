"""Tables of persons."""
