"""The rules, each a small function of one person. The kernels, the calculator and the trace all call these."""
