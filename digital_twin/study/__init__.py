"""Many replications of the world under a policy, and what they show."""
