"""The national population: life tables, the cohort-component projection and its uncertainty."""
