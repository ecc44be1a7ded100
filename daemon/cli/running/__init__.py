"""Commands that run a daemon, feed one, or describe its interface."""
