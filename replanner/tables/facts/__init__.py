"""Facts: what the rows of a table state, and how they become events."""
