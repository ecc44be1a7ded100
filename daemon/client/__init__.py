"""A client of the daemon: sends it events, and reads its plans."""


class UnreachableError(RuntimeError):
    """The daemon or the broker did not answer. The message is fit to show to a user."""
