"""Wording that messages share: names, numbers and validation errors."""
