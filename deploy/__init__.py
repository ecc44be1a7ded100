"""What runs around the daemon. Not part of the installed package."""
