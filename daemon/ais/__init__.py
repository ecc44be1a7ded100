"""Turns AIS sentences into events about the fleet's vessels. Start at `pipeline.py`."""
