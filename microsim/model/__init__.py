"""The Mesa model: a scenario resolved into tables, who joins, and the yearly step."""
