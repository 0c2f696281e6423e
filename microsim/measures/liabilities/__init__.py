"""What the scheme owes for service to date."""
