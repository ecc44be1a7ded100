"""The HTTP server, its routes, the board, and the published schemas."""
