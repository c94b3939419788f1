"""A table of measured points beside the theory: the public call, and what it returns."""

import json
import os
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from ..calculation.calculation import Source, as_asked
from ..errors import AccuracyWarning, InputError, InputWarning, warn
from ..io.columns import WithShots
from ..io.measurements import Measurements, Observations, observations, points_of, read_any
from ..io.results import package_versions
from ..io.shots import conditions_of, read_runs
from ..kinds import Choice, split_list
from ..numerics.machine import numerics
from ..parameters import STATE, THERMOMETERS
from . import calibration, figure, files, predictions, report
from .covariance import Covariance
from .entries import UNITS, read_entries
from .shots import Runs, fit_runs


@dataclass(frozen=True, eq=False)
class Comparison:
    """Measured points with the theory beside each. ``print`` gives a summary.

    Attributes
    ----------
    chi_squared, degrees_of_freedom : from the full covariance, and the residuals' number less that of the factors.
    calibration : ``(factor, error)`` for each name that was calibrated. The true value is the factor times the stated
        one, and the error is one sigma. If the calibration fails, the factor is NaN and its error is infinite.
    correlation : of the factors' errors, as a table.
    notes : the warnings that came with the comparison.
    runs : the fitted `Runs`, if the table held shots.
    """

    chi_squared: float
    degrees_of_freedom: int
    calibration: Mapping[str, tuple[float, float]]
    correlation: pd.DataFrame = field(repr=False)
    notes: tuple[str, ...]
    runs: Runs | None = field(repr=False)
    _frame: pd.DataFrame = field(repr=False)
    _drawn: pd.DataFrame = field(repr=False)
    _summary: str = field(repr=False)
    _record: Mapping[str, Any] = field(repr=False)
    _table: Path | None = field(repr=False)

    def __str__(self) -> str:
        return self._summary

    def to_frame(self) -> pd.DataFrame:
        """Return every row of the table, with the theory, its error and the residuals."""
        return self._frame.copy()

    def plot(self, ax: Any = None, *, against: str | None = None, quantity: str | None = None) -> Figure:
        """Draw the points, the theory with a band of one error, and the residuals below. Return the figure.

        Parameters
        ----------
        ax : Matplotlib's axes, or several. They get one panel each, without the residuals.
        against : ``"temperature_nk"``, ``"reduced_temperature"`` or ``"condensate_fraction"``.
        quantity : ``"frequency"`` or ``"damping"``, to draw that alone.
        """
        against = against and Choice(THERMOMETERS).parse("against", against)
        lines = (
            self._drawn[self._drawn.quantity == Choice(tuple(UNITS)).parse("quantity", quantity)]
            if quantity
            else self._drawn
        )
        return figure.draw(lines, self._record["factors_in_use"], against, ax)

    def to_csv(self) -> str:
        """Return the text of ``comparison.csv``."""
        return files.csv_text(self._frame)

    def save(self, folder: str | os.PathLike[str], *, against: str | None = None) -> list[Path]:
        """Write ``comparison.csv``, ``.png``, ``.pdf`` and ``.json`` and those of any `runs`, and return their paths.

        A file of yours with such a name stays, and the new one gets a number.
        """
        contents = files.table_and_figure("comparison", self.to_csv(), partial(self.plot, against=against))
        contents["comparison.json"] = json.dumps(self._record, indent=1, allow_nan=False).encode()
        return files.write(folder, contents | (self.runs.files() if self.runs else {}), self._table)


def _chosen_names(option: str, value: Any, allowed: Sequence[str]) -> list[str]:
    """Return the names in an option, which may be a list or text. A name may lack its unit."""
    words = [
        word.lower() for item in split_list(() if value is None else value) for word in split_list(str(item)) if word
    ]
    names = [f"{word}_nk" if f"{word}_nk" in allowed else word for word in words]
    if unknown := [name for name in names if name not in allowed]:
        raise InputError(f"{option} takes some of {', '.join(allowed)}, and not {unknown[0]!r}")
    return list(dict.fromkeys(names))


def _points(source: Any, columns: Any, entries_of: Callable[..., Any]) -> tuple[Observations, Runs | None]:
    """Return the table of points. If the source holds shots, each run is fitted near the theory's frequency."""
    if isinstance(source, Measurements):
        return observations(source, columns), None
    vocabulary = WithShots(columns)
    table, name = read_any(source, vocabulary)
    if {"time_ms", "signal"}.isdisjoint(table.columns):
        return points_of(table, name), None
    shots = read_runs(table, name, vocabulary.renames)
    unfitted = observations(pd.DataFrame(map(conditions_of, shots)).assign(damping_per_s=1.0))
    entries, _ = entries_of(replace(unfitted, remarks={label: [] for label in table.unused}))
    runs = fit_runs(shots, predictions.expected_hz(entries), files.path_of(source))
    return replace(observations(runs.to_frame()), notes=table.notes), runs


def compare(
    measurements: Any,
    source: Source = None,
    /,
    *,
    calibrate: str | Sequence[str] | None = None,
    use: str | Sequence[str] | None = None,
    columns: Mapping[str, str] | Sequence[str] | None = None,
    **parameters: Any,
) -> Comparison:
    """Compute the fit to R for each measured point, at that row's own conditions.

    Parameters
    ----------
    measurements : the path of a table, a DataFrame, or `Measurements`. A table of shots is fitted first, run by run.
    source, parameters : whatever the rows leave open, as for `run`. The trap, the atom number and the mode
        have no default.
    calibrate : some of ``"temperature"``, ``"atoms"`` and ``"trap"``, to fit a common factor on each.
    use : which one or two conditions fix the gas, if the rows give more than two. By default they are the
        temperature, and the first of ``n0``, ``chemical_potential_nk`` and ``atoms``.
    columns : what some headings mean, as in ``{"N": "n0", "tau": "decay_time_ms"}``.

    Raises
    ------
    InputError
        If the table cannot be read, or none of its rows can have a theory. A single such row gets NaN and a warning.

    Examples
    --------
    >>> comparison = compare("points.csv", calibrate="temperature", **gas)  # doctest: +SKIP
    >>> comparison.calibration["temperature"], comparison.chi_squared  # doctest: +SKIP
    """
    names = _chosen_names("calibrate", calibrate, list(calibration.LIMITS))
    use = _chosen_names("use", use, STATE)
    entries_of = partial(read_entries, source=as_asked(source), parameters=parameters, use=use)
    table, runs = _points(measurements, columns, entries_of)
    entries, remarks = entries_of(table)
    if "trap" in names and any(entry.setup.probe_width_um or entry.setup.is_uniform for entry in entries):
        raise InputError("calibrate cannot take trap together with probe_width_um, a box or a uniform gas")
    remarks = [*table.notes, *remarks]
    for note in remarks:
        warn(note, InputWarning)

    setups = []
    curves = []
    with numerics():
        predictions.plan(entries, names)
        found = calibration.calibrate(entries, names) if names else calibration.Calibration()
        entries = predictions.predict(entries, found.factors)
        for theory, group in predictions.by_setup(entries):
            for entry in group:
                predictions.read_second_thermometer(entry)
            settings = {name: value for name, value in theory.settings.to_dict().items() if name not in STATE}
            setups.append({"rows": [entry.number for entry in group], "condensates": theory.nodes, **settings})
            curves += predictions.curve(theory, group)
        if not setups:
            raise InputError(f"no row has a theory; in row {entries[0].number}, {entries[0].predicted.problem}")
        covariance = Covariance(entries)
    doubts = list(report.doubts(entries, found))
    for note in doubts:
        warn(note, AccuracyWarning)

    chi_squared = covariance.chi_squared
    freedom = max(int(covariance.counted.sum()) - len(found.fitted), 0)
    notes = (*remarks, *(runs.notes if runs else ()), *doubts)
    record: dict[str, Any] = {
        "format": "sobplib-comparison",
        "format_version": files.FORMAT_VERSION,
        "chi_squared": None if np.isnan(chi_squared) else chi_squared,
        "degrees_of_freedom": freedom,
        "calibration": dict.fromkeys(names, (None, None, None)) | found.fitted,
        "correlation": found.correlation.to_dict(),
        "factors_in_use": found.factors,
        "setups": setups,
        "methods": report.methods(entries, found, runs),
        "notes": notes,
        "versions": package_versions(),
    }
    factors = dict.fromkeys(names, (np.nan, np.inf))
    factors |= {name: (factor, error) for name, (factor, error, _) in found.fitted.items()}
    return Comparison(
        chi_squared,
        freedom,
        factors,
        found.correlation,
        notes,
        runs,
        report.frame(entries, table),
        figure.tabulate(entries, curves),
        "\n".join([*report.summary(entries, chi_squared, freedom, found, runs), record["methods"]]),
        record,
        files.path_of(measurements),
    )
