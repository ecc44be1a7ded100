"""Studies: many replications of the simulation, and their results."""
