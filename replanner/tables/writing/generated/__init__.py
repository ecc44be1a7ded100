"""A random supply base with positions, speeds and prices, as `psvplan generate --itineraries` writes it."""
