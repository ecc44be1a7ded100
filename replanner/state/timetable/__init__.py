"""Berth windows: stated one by one or repeating, and moved, cancelled or cut short by a closed berth."""
