"""The other end of the daemon's contract: sending it events, and reading its plans."""


class UnreachableError(RuntimeError):
    """The daemon or the broker did not answer. The message is fit to show to a user."""
