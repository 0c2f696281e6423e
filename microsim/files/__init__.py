"""Read users' tables and the shipped series, and write results."""
