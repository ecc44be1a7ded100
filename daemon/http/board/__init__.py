"""The dispatcher's board: its files, served live or written as one page."""
