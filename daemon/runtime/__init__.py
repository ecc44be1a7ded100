"""What every part of the process may use: the clock, logs, metrics and signals."""
