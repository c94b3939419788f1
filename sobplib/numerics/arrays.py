"""Small helpers for the arrays that the stages share."""

from collections.abc import Callable
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

Array = NDArray
T = TypeVar("T")
_REMEMBERED = 400  # values, which is a few for each temperature that is fitted at once

# A decorator for public functions whose fields fade away to zero, which is no error whatever `numpy.seterr` says.
may_underflow = np.errstate(under="ignore")


def read_only(values: Array) -> Array:
    """Return a view that cannot be changed, of an array that several stages share."""
    view = np.asarray(values).view()
    view.flags.writeable = False
    return view


def lock_fields(stage: object) -> None:
    """Make the arrays of a frozen dataclass read-only."""
    vars(stage).update({name: read_only(x) for name, x in vars(stage).items() if isinstance(x, np.ndarray)})


def single(values: Array) -> Array:
    """Round to single precision, without entries whose products would be slow subnormals."""
    rounded = values.astype(np.float32, order="C")
    rounded *= np.abs(rounded) > 1e-12
    return rounded


def remembered(known: dict[Any, T], compute: Callable[..., T], *arguments: Any) -> T:
    """Return ``compute(*arguments)``, and keep it for a while. An `lru_cache` would keep its owner alive."""
    if (value := known.get(arguments)) is None:
        if len(known) > _REMEMBERED:
            known.clear()
        value = known[arguments] = compute(*arguments)
    return value
