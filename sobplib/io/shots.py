"""A table of shots, parted into the runs that each make one ring-down."""

from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy import stats

from ..errors import InputError
from ..kinds import Number
from ..parameters import STATE, without_unit
from .measurements import HOW
from .tables import Table

FEWEST_TIMES = 6
_WILD = 4  # standard deviations, beyond which a shot's temperature or atom number is left out of the mean
_MIXED = 0.2  # a condition that scatters by this share of its mean seems to come from several runs
_TEXT = ("run", "mode", "species", "drive")


class Run(NamedTuple):
    """The shots of one ring-down, under their rows' numbers. ``conditions`` is its row of a table of points."""

    shots: pd.DataFrame
    conditions: dict[str, Any]


def _frame(table: Table, source: str) -> pd.DataFrame:
    """Return the cells that are in use, as numbers or as text."""
    cells = {}
    for row in table.rows:
        try:
            if row.problem or "run" in set(table.columns) - row.cells.keys():
                raise InputError(row.problem or "column run: it is blank; say which run each shot belongs to")
            cells[row.number] = {
                name: str(cell)
                if name in _TEXT
                else Number(0 if name == "time_ms" else -np.inf).parse(f"column {name}", cell)
                for name, cell in row.cells.items()
            }
        except InputError as error:
            raise InputError(f"{source}: row {row.number}, {error}") from None
    frame = pd.DataFrame(cells.values(), list(cells))
    if not {"time_ms", "signal"} <= set(frame):
        found = ", ".join(table.columns + table.unused)
        raise InputError(f"{source} needs values in the columns time_ms and signal; it has {found}. {HOW}")
    if "signal error percent" in frame:
        frame["signal error"] = frame.pop("signal error percent") * frame.signal.abs() / 100
    frame.attrs["heading"] = next(row.written["signal"][0] for row in table.rows if "signal" in row.written)
    return frame


def _conditions(shots: pd.DataFrame) -> dict[str, Any]:
    """Return what a run's shots share. A value that varies gets its mean and the standard error of that."""
    times = shots.time_ms[shots.signal.notna()]
    shared = shots.drop(columns=shots.filter(regex="^(signal|time_ms)").columns).bfill().iloc[0].dropna().to_dict()
    for name in shared.keys() & STATE:
        if shots[name].nunique() > 1:
            values = stats.sigmaclip(shots[name].dropna().to_numpy(), _WILD, _WILD).clipped
            shared = {key: value for key, value in shared.items() if not key.startswith(f"{name} ")}
            shared |= {name: values.mean(), f"{without_unit(name)}_error": stats.sem(values)}
    return shared | {"first_hold_ms": times.min(), "last_hold_ms": times.max()}


def read_runs(table: Table, source: str) -> list[Run]:
    """Return the runs. Shots belong to one if they agree in the column run, the mode, the trap and the pulse.

    Without a column run, any other column tells them apart if each of its values lasts for a ring-down, as a
    temperature does that was set and not measured.
    """
    frame = _frame(table, source)
    keys = [frame[name] for name in frame if name.split()[0] not in (*STATE, "signal", "time_ms")]
    if "run" not in frame:
        others = pd.concat([pd.DataFrame([row.unused for row in table.rows], frame.index), frame.filter(STATE)], axis=1)
        keys += [x for _, x in others.items() if frame.time_ms.groupby(x, dropna=False).nunique().min() >= FEWEST_TIMES]
    runs = []
    for number, (_, shots) in enumerate(frame.groupby([*keys, frame.index * 0], sort=False, dropna=False), 1):
        state = shots.filter(STATE)
        if "run" not in frame and (state.quantile(0.84) - state.quantile(0.16) > 2 * _MIXED * state.median()).any():
            raise InputError(f"{source} seems to hold several runs; name their column, as in --columns series=run")
        runs.append(Run(shots, {"run": str(number)} | _conditions(shots)))
    return runs
