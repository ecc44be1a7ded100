"""Parses a cell's text as a number, a date or an instant."""
