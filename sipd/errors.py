"""How sipd tells users that something is wrong, or not quite what they asked for."""

import sys
import warnings


class InputError(ValueError):
    """Bad input. The message names the cause and what would work."""


class Notice(UserWarning):
    """The work goes on, but not exactly as given: a value was rounded or a setting has no use."""


def notify(message: str) -> None:
    """Issue a `Notice` that points at the first line outside sipd."""
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_globals.get("__name__", "").partition(".")[0] == "sipd":
        frame, level = frame.f_back, level + 1
    warnings.warn(message, Notice, stacklevel=level)
