"""The fund: its yearly ledgers, made from the schemes' totals, and its headline indicators."""
