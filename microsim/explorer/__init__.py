"""A local page on the model. It uses only the public API, and needs the `explore` extra."""
