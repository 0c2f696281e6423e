"""One person: the calculator, and a simulated life explained."""
