"""A table of measured points beside the theory: the public call, and what it returns."""

from __future__ import annotations

import io
import json
import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from ..calculation.calculation import Calculation
from ..errors import AccuracyWarning, InputError, InputWarning, warn
from ..io.ledger import Ledger, turn_in
from ..io.measurements import observations
from ..io.results import package_versions
from ..io.spreadsheet import csv_bytes
from ..io.tables import in_words
from ..numerics.machine import numerics, user_path
from ..parameters import STATE, Parameters
from . import calibration as fitting
from .entries import chosen_names, read_entries
from .report import Report
from .theory import Theory

if TYPE_CHECKING:
    from matplotlib.figure import Figure

FORMAT_VERSION = 1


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
    """

    chi_squared: float
    degrees_of_freedom: int
    calibration: Mapping[str, tuple[float, float]]
    correlation: pd.DataFrame = field(repr=False)
    notes: tuple[str, ...]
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

    def plot(self) -> Figure:
        """Return one figure: the points, the theory as a band of one error, and the residuals below."""
        from .figure import draw

        return draw(self._drawn, self._record["factors_in_use"])

    def _csv(self) -> bytes:
        frame = self._frame.assign(format_version=FORMAT_VERSION)
        return csv_bytes([list(frame), *frame.astype(object).where(frame.notna(), None).to_numpy().tolist()])

    def save(self, folder: str | os.PathLike[str]) -> list[Path]:
        """Write ``comparison.csv``, ``.png``, ``.pdf`` and ``.json`` into a folder, and return their paths.

        A file of yours with such a name stays, and the new one gets a number.
        """
        import matplotlib as mpl

        from ..book import style

        out = user_path(folder)
        pdf = io.BytesIO()
        with mpl.rc_context(style.ON_PAPER | {"pdf.fonttype": 42}):
            figure = self.plot()
            figure.savefig(pdf, format="pdf", metadata={"CreationDate": None})
            png = style.png(figure, 300)
        record = {"format": "sobplib-comparison", "format_version": FORMAT_VERSION, **self._record}
        files = {"csv": self._csv(), "png": png, "pdf": pdf.getvalue()}
        files["json"] = json.dumps(record, indent=1, allow_nan=False).encode()
        out.mkdir(parents=True, exist_ok=True)
        with turn_in(out):
            return Ledger(out, self._table).write({f"comparison.{suffix}": each for suffix, each in files.items()})


def compare(
    measurements: Any,
    source: Calculation | Parameters | None = None,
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
    measurements : the path of a table, a DataFrame, or `Measurements`.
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
    names = chosen_names("calibrate", calibrate, list(fitting.LIMITS))
    use = chosen_names("use", use, STATE)
    if not isinstance(source, Calculation | Parameters | None):
        raise InputError(f"source must be a Calculation or Parameters, not {source!r}; give other values by name")
    table = observations(measurements, columns)
    asked = source._asked if isinstance(source, Calculation) else source or Parameters()
    entries, remarks = read_entries(table, asked, parameters, use)
    if "trap" in names and any(entry.setup.probe_width_um for entry in entries):
        raise InputError("calibrate cannot take trap together with probe_width_um; leave out one of them")
    for note in (remarks := [*table.notes, *remarks]):
        warn(note, InputWarning)

    with numerics():
        theory = Theory(entries, names)
        found, predictions = fitting.calibrate(theory, names) if names else (None, theory.predict({}))
        if all(each.problem for each in predictions):
            raise InputError(f"no row has a theory; in {in_words([entries[0].number])}, {predictions[0].problem}")
        report = Report(theory, predictions, found)
        frame = report.frame(table)
        doubts = list(report.notes())
        drawn = report.drawn()
    for note in doubts:
        warn(note, AccuracyWarning)

    record: dict[str, Any] = report.record() | {"notes": [*remarks, *doubts], "versions": package_versions()}
    factors = {name: (x or np.nan, error or np.inf) for name, (x, error, _) in record["calibration"].items()}
    path = user_path(measurements) if isinstance(measurements, str | os.PathLike) else None
    outcome = report.chi_squared, report.freedom, factors, report.correlation(), (*remarks, *doubts)
    return Comparison(*outcome, frame, drawn, "\n".join(report.summary()), record, path)
