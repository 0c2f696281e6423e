"""Read each kind of table that a user can supply, such as members, life tables and returns."""
