"""Commands that run the digital twin."""
