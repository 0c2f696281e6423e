"""People and their lives, apart from any pension scheme: birth, pay, death, random draws, and the economy."""
