"""Takes in events and tables, and accepts or rejects each."""
