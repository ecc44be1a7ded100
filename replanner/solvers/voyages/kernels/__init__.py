"""The compiled part of the search. Each module uses only those before it in `.importlinter`."""
