"""The dispatcher's pins: which are live, and the least that carries them out."""
