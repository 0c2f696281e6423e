"""The second pillar: enterprise and occupational annuities. Their money never enters the basic fund."""
