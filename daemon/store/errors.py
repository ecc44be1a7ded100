"""The store's errors. Each message can be shown to a client as it is."""


class StoreError(RuntimeError):
    """The store cannot be used now, and may be later."""


class TransactionError(StoreError):
    """The database refused a transaction, or could not be reached."""

    def __init__(self, cause: str, remedy: str | None = None) -> None:
        super().__init__(f"the store failed, and nothing was changed: {cause}")
        self.cause = cause
        self.remedy = remedy
        """What someone must do, where waiting will not help."""


class UnsureCommitError(StoreError):
    """A commit got no answer, so it may have been stored or not."""


class NotLeaderError(StoreError):
    """This daemon does not hold the lease."""
