"""One person: the pension calculator, the retirement plan, and a simulated life explained."""
