"""The law, as small functions of one person. The simulation, the calculator and the valuation all call these."""
