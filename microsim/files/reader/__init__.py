"""The one reader of tables, whatever their kind, format and spelling."""
