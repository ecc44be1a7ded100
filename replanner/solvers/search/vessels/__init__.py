"""The outer search: which vessel takes each trip. It judges a move by planning the cargo again."""
