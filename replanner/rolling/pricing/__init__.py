"""The surcharges of a round. `surcharges` adds them all."""
