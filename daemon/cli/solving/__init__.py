"""Commands for one problem, with no daemon."""
