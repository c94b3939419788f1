"""A table's values with their error bars, whichever unit each row gives them in."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from ..io.measurements import QUANTITIES, bars, row_count
from ..numerics.arrays import Array


def rows_of(columns: Mapping[str, Array]) -> list[dict[str, Any]]:
    """Return the cells of each row by name, without the blank ones."""
    return [{name: x for name, x in row.items() if pd.notna(x)} for row in pd.DataFrame(columns).to_dict("records")]


def filled(first: Array, second: Array) -> Array:
    """Return ``first``, with ``second`` in place of each NaN."""
    return np.where(np.isnan(first), second, first)


def two_sided(errors: Array) -> Array:
    """Return errors ``[down or up, ...]`` in which a bar with one side has it on both."""
    return filled(errors, errors[::-1])


def readings(columns: Mapping[str, Array], quantity: str) -> dict[str, Array]:
    """Return ``[value or error down or error up, row]`` for each unit of a quantity, under its column's name."""
    found = {name: np.full((3, row_count(columns)), np.nan) for name in QUANTITIES[quantity]}
    for name, reading in found.items():
        reading[0] = columns.get(name, np.nan)
        if columns.keys() & found and (errors := bars(columns, quantity, name)) is not None:
            reading[1:] = errors
    return found


def in_laboratory_units(columns: Mapping[str, Array], quantity: str, unit: Any) -> tuple[Array, Array]:
    """Return the ``"energy"`` in Hz or the ``"damping"`` in 1/s, and its errors as ``[down or up, row]``.

    ``unit`` is the trap's unit in the laboratory's: one number, or one for each row.
    """
    in_trap, in_laboratory = readings(columns, quantity).values()
    merged = filled(in_laboratory, unit * in_trap)
    return merged[0], two_sided(merged[1:])
