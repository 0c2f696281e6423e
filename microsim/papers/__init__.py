"""Published models, rebuilt from their equations. Each paper's module has `replicate() -> list[Row]`."""
