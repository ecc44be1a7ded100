"""What validation and the full world share: random draws, SimPy processes and confidence intervals."""
