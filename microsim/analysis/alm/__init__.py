"""Asset-liability management: price an annuity, value the individual accounts, and find efficient portfolios."""
