"""The report of `microsim provinces`."""
