"""Run all the provinces, pool money between them, and compare them with their published record."""
