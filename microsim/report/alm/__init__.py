"""Charts of annuities, liabilities and portfolios."""
