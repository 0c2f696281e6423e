"""The funded pillars: the enterprise annuity, and asset allocation."""
