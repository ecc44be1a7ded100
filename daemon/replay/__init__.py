"""A stored history run again under other settings."""
