"""What the planner raises."""


class InputError(ValueError):
    """Input that cannot be used. The message names the cause and is fit to show to a user."""


class UnsupportedProblemError(InputError):
    """The problem uses a rule that the chosen method cannot honour."""


class InfeasiblePlanError(ValueError):
    """An allocation that cannot be sailed. The message names the first broken rule."""
