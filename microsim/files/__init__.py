"""Reading users' tables and the shipped series, and writing results."""
