"""What is measured on a simulated population: the fund, the distribution, liabilities and microdata."""
