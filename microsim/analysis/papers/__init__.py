"""Published models, rebuilt from their equations. `replication` runs them."""
