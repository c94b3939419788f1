"""Where the points of a sweep come from: a table, a grid, a DataFrame or a list."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from itertools import product
from pathlib import Path
from typing import Any

from ..errors import InputError, InputWarning, warn
from ..inputs.headings import UNITS, Column, Heading, Vocabulary
from ..inputs.kinds import Kind
from ..inputs.parameters import NAMES, SCHEMA, check_symmetry
from ..inputs.tables import MOST_ROWS, Table, make_table, read_table
from .points import PATHS, Recipe, Request

_TEMPERATURE = ("temperature", "T", "temp")
_OTHER_STEMS = {
    "temperature_nk": _TEMPERATURE,
    "a_bohr": ("scattering length", "a_s"),
    "nu_r_hz": ("f_r", "freq_r", "omega_r"),
    "nu_z_hz": ("f_z", "freq_z", "omega_z"),
    "n0": ("N",),
    "atoms": ("N",),
}


class _Axial(Vocabulary):
    """A column for x or y is more than unused: the table is about another kind of trap."""

    def headings(self, texts: Sequence[str], cells: Sequence[Sequence[str]]) -> list[Heading]:
        for text in texts:
            if self.heading(text).column is None:
                check_symmetry(text)
        return super().headings(texts, cells)


def _vocabulary(recipe: Recipe) -> Vocabulary:
    """Return the columns of a table of points. A name that ends in its unit can be given with another."""
    columns = [Column("label", Kind())]
    for name in dict.fromkeys((*NAMES, *recipe.defaults, *PATHS)):
        unit, (stem, _, end) = SCHEMA[name].unit if name in SCHEMA else "", name.rpartition("_")
        stems = (stem,) * bool(unit and end in UNITS[unit]) + _OTHER_STEMS.get(name, ())
        if name == "reduced_temperature":
            unit, stems = "T_c", _TEMPERATURE
        columns.append(Column(name, recipe.kind(name), unit, stems))
    return _Axial(columns, strict=True)


def _rows(table: Table, source: object) -> list[Request]:
    if not table.columns:
        raise InputError(f"{source} has no column that names a parameter; it has {', '.join(table.unused)}")
    if not table.rows:
        raise InputError(f"{source} has a header but no points")
    for note in table.notes:
        warn(note, InputWarning)
    return [Request(f"row {row.number}", row.cells, row.problem, row.unused) for row in table.rows]


def from_python(points: Iterable[Mapping[str, Any]], recipe: Recipe) -> list[Request]:
    """Return a request for each mapping, or for each row of a DataFrame, where NaN keeps the default."""
    frame: Any = points
    if not hasattr(frame, "to_dict") or not hasattr(frame, "columns"):
        try:
            return [Request(f"point {number}", dict(values)) for number, values in enumerate(points, 1)]
        except (TypeError, ValueError) as error:
            raise InputError(f"points must be a DataFrame, or a list with one dictionary a point ({error})") from None
    import pandas as pd

    frame = frame.reset_index([name for name in frame.index.names if name is not None and name not in frame])
    for name in frame.columns[~frame.columns.duplicated(keep=False)]:
        if type(recipe.defaults.get(name)) is int and frame[name].hasnans:  # which turned its whole numbers into floats
            frame = frame.assign(**{name: frame[name].convert_dtypes()})
    rows = [[None if pd.isna(cell) is True else cell for cell in row] for row in frame.astype(object).to_numpy()]
    under = [[str(cell) for cell in column if cell is not None] for column in zip(*rows[:100], strict=True)]
    if not rows:
        return []
    headings = _vocabulary(recipe).headings([str(name) for name in frame.columns], under)
    table = make_table(headings, [(number, row, "") for number, row in enumerate(rows, 1)])
    return [
        replace(row, where=row.where.replace("row", "point"), is_text=True) for row in _rows(table, "the DataFrame")
    ]


def from_text(path: Path | None, grid: Sequence[Sequence[str]], recipe: Recipe) -> list[Request]:
    """Return every row of the table, at every point of the grid."""
    names: list[str] = []
    rows = [Request("", {})]
    if path is not None:
        table = read_table(path, _vocabulary(recipe), "n0,nu_z_hz")
        names, rows = table.columns, _rows(table, path)
    axes = [axis[0] for axis in grid]
    for i, name in enumerate(axes):
        if name in names + axes[:i]:
            raise InputError(f"{name} is swept twice; give it once")
    recipe.check_names(names + axes)
    values = [[value for text in texts for value in recipe.kind(name).axis(text)] for name, *texts in grid]
    for name, axis in zip(axes, values, strict=True):
        if not axis or not all(value.strip() for value in axis):
            raise InputError(f"--grid {name} has an empty value; write it like --grid n0 1000,3000")
    if (count := len(rows) * math.prod(map(len, values))) > MOST_ROWS:
        raise InputError(f"the sweep has {count:,} points, and the limit is {MOST_ROWS:,}; split it")
    requests = []
    for row, chosen in product(rows, product(*values)):
        on_grid = dict(zip(axes, chosen, strict=True))
        where = ", ".join(filter(None, [row.where, *(f"{name} = {value}" for name, value in on_grid.items())]))
        requests.append(replace(row, where=where, values={**row.values, **on_grid}, is_text=True))
    return requests
