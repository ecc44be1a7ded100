"""What several commands share: options, input tables and the daemon to talk to."""
