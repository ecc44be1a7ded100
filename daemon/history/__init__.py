"""The store over time: snapshots, retention, and events that come too late."""
