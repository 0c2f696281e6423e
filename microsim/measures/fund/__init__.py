"""The fund: yearly ledgers from the members' totals, and the headline indicators."""
