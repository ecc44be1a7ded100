"""Commands that write, check, send and export tables."""
