"""All the provinces together: their runs, pooling, and the test against their record."""
