"""The errors and warnings that a user is meant to read."""

import inspect
import traceback
import warnings
from types import FrameType


def _is_inside(frame: FrameType) -> bool:
    inside = (__package__, "contextlib")  # the second wraps some of our functions
    return frame.f_globals.get("__name__", "").partition(".")[0] in inside


class InputError(ValueError):
    """A parameter, table or file cannot be used. The message names the cause and the cure."""

    def _render_traceback_(self) -> list[str]:
        """Make IPython show the message and the user's own line. The library's lines would only bury them."""
        walk = traceback.walk_tb(self.__traceback__)
        theirs = traceback.StackSummary.extract(step for step in walk if not _is_inside(step[0]))
        return [f"InputError: {self}", *(f"    at line {last.lineno}: {last.line}" for last in theirs[-1:])]


class ModeError(InputError):
    """No mode of the trap has this name. Whoever knows the whole gas adds the list of its modes."""


class AccuracyWarning(UserWarning):
    """A result is missing, poorly converged, or outside the range of the theory."""


class InputWarning(UserWarning):
    """A part of a table was not used, or may not mean what it was read as."""


class CacheWarning(UserWarning):
    """The cache could not be used as intended. Results are unaffected, but may take longer."""


def warn(message: str, category: type[Warning] = AccuracyWarning) -> None:
    """Warn at the caller's own line, each time: `warnings.warn` would fall silent in a loop. Filters still apply."""
    frame = inspect.currentframe()
    while frame and frame.f_back and _is_inside(frame):
        frame = frame.f_back
    assert frame
    module = frame.f_globals.get("__name__", "<string>")
    warnings.warn_explicit(message, category, frame.f_code.co_filename, frame.f_lineno, module)
