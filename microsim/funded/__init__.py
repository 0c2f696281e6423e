"""The funded pillars: enterprise annuity, account liabilities and asset allocation."""
