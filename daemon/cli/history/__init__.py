"""Commands on a daemon's store."""
