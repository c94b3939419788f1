"""A user's own measured energies and damping rates, to draw beside the theory."""

from __future__ import annotations

import difflib
import math
import os
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ..errors import InputError
from .parameters import Parameters, parse_number
from .tables import Row, read_table

_HEADINGS = {
    "temperature": ["T", "temp"],
    "temperature_nk": ["T_nK"],
    "reduced_temperature": ["T/Tc", "T/Tc0"],
    "energy": ["E"],
    "frequency_hz": ["energy_hz"],
    "damping": ["damping_rate"],
    "damping_per_s": ["damping (1/s)", "damping_rate (1/s)"],
    "temperature_error": ["temperature_err", "temperature_error_nk", "reduced_temperature_error", "t_error"],
    "energy_error": ["energy_err", "frequency_error", "frequency_error_hz", "frequency_hz_error"],
    "damping_error": ["damping_err", "damping_error_per_s", "damping_per_s_error"],
    "mode": [],
    "m": [],
    "n0": [],
    "atoms": [],
}
_NAMES = {heading: name for name, others in _HEADINGS.items() for heading in (name, *others)}
_SIGNED = ("damping", "damping_per_s", "m")


@dataclass(frozen=True, eq=False)
class Measurements:
    """Measured points: ``columns`` holds one array for each column of the file, NaN where blank.

    The book's page "Parameters and columns" lists the columns.
    """

    columns: Mapping[str, NDArray]

    def of_mode(self, mode: tuple[int, int, int]) -> Measurements:
        """Return the rows that belong to this mode, and those that name none."""
        keep = np.ones(len(next(iter(self.columns.values()))), bool)
        for name, wanted in zip(("m", "parity", "n"), mode, strict=True):
            if name in self.columns:
                keep &= np.isnan(self.columns[name]) | (np.abs(self.columns[name]) == abs(wanted))
        return Measurements({name: values[keep] for name, values in self.columns.items()})


def _values(row: Row, names: list[str]) -> dict[str, float]:
    if row.problem:
        raise InputError(row.problem)
    values: dict[str, float] = {}
    for name in names:
        cell = row.cells.get(name, "")
        if cell.lower() in ("", "nan", "na", "n/a", "#n/a", "-"):
            continue
        if name == "mode":
            mode = Parameters(mode=cell).mode
            if isinstance(mode, str):
                raise InputError(f"column mode must give a label such as 2,0,1, since {mode} depends on the trap")
            values |= zip(("m", "parity", "n"), mode, strict=True)
        elif name in _SIGNED:
            values[name] = parse_number(f"column {name}", cell, math.isfinite, "a number")
        else:
            values[name] = parse_number(f"column {name}", cell, lambda x: x >= 0, "a number, 0 or more")
    if not any(name in values for name in ("temperature", "temperature_nk", "reduced_temperature")):
        raise InputError("the temperature column is blank")
    return values


def read_measurements(path: str | os.PathLike[str]) -> Measurements:
    """Read a CSV file of temperatures, with energies or damping rates and optional errors.

    Raises
    ------
    InputError
        With the row and the column, if a cell is wrong or ambiguous.
    """
    headings, rows = read_table(path, _NAMES)
    names = [name for name in headings if name in _HEADINGS]
    for heading in (heading for heading in headings if heading not in _HEADINGS):
        if close := difflib.get_close_matches(heading.lower(), set(_HEADINGS) - set(names), n=1, cutoff=0.7):
            raise InputError(f"{path}: column {heading!r} is unknown; did you mean {close[0]}?")
    for group in (
        "temperature_nk reduced_temperature temperature",
        "energy frequency_hz damping damping_per_s n0 atoms",
    ):
        if not set(group.split()) & set(names):
            raise InputError(f"{path} needs one of the columns {', '.join(group.split())}; it has {headings}")
    if not rows:
        raise InputError(f"{path} has a header but no measurements")
    parsed = []
    for row in rows:
        try:
            parsed.append(_values(row, names))
        except InputError as error:
            raise InputError(f"{path}, row {row.number}, {error}") from None
    present = dict.fromkeys(name for values in parsed for name in values)
    columns = {name: np.array([values.get(name, np.nan) for values in parsed], float) for name in present}

    if "temperature" in columns:  # a reduced temperature is below 1, and a trapped gas is above 2 nK
        bare = columns.pop("temperature")
        reduced = np.nanmax(bare) <= 1
        if not reduced and (unclear := np.nonzero((bare > 0) & (bare <= 2))[0]).size:
            raise InputError(
                f"{path}, row {rows[unclear[-1]].number}, column temperature: {bare[unclear[-1]]:g} could be in nK or "
                "reduced; name the column temperature_nk or reduced_temperature"
            )
        columns.setdefault("reduced_temperature" if reduced else "temperature_nk", bare)
    return Measurements(dict(sorted(columns.items())))
