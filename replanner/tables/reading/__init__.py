"""Finds the tables in some sheets, and reads their rows by column."""
