"""The voyages that have begun: which they are, what is aboard, and how far each has come."""
