"""A fixture that fails any test in whose process a plan drops a false lower bound."""

import logging

import pytest

from replanner.model import plan


class FalseBounds(logging.Handler):
    def __init__(self):
        super().__init__(logging.ERROR)
        self._messages = []

    def emit(self, record):
        self._messages.append(record.getMessage())

    def take(self):
        """The messages since the last call. A test that means to cause one takes it, and so passes."""
        messages, self._messages = self._messages, []
        return messages


@pytest.fixture(autouse=True)
def false_bounds():
    handler = FalseBounds()
    plan.log.addHandler(handler)
    yield handler
    plan.log.removeHandler(handler)
    if messages := handler.take():
        pytest.fail("\n".join(messages))
