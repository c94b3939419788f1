"""What a sweep leaves beside its points: summary.csv, failures.csv and overview.png."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import matplotlib as mpl
import pandas as pd

from ..book import style
from ..io.ledger import Ledger
from ..io.results import Results
from ..io.spreadsheet import csv_bytes
from ..parameters import NAMES, THERMOMETERS, TIMING, scattering_length
from .folder import FORMAT_VERSION
from .points import Point

_MOST_LABELS = 16


def _rows(point: Point, results: Results) -> list[dict[str, Any]]:
    """Return the summary's rows for one point. A result takes the place of the parameter with its name."""
    asked = results.parameters
    shared = {"point": point.name, "label": str(point.values.get("label", ""))} | asked.to_dict()
    shared |= {
        "a_bohr": scattering_length(asked),
        "e_cut": results.settings.get("e_cut"),
        "e_margin": results.settings.get("e_margin"),
        "method": results.method,
        "mode": results.mode or asked.mode,
        "mode_name": asked.mode if isinstance(asked.mode, str) else "",
    }
    last: dict[str, Any] = {"notes": " | ".join(results.notes), "format_version": FORMAT_VERSION}
    for name, value in {**point.values, **point.remarks}.items():
        if name in point.remarks or name not in (*NAMES, "label"):
            is_taken = name in (*shared, *results, *last)
            last[f"{name} (yours)" if is_taken else name] = str(value)
    frame = results.to_frame()
    if asked.chemical_potential_nk:  # which the condensate meets only to a tolerance
        frame["chemical_potential_nk"] = asked.chemical_potential_nk
    return [shared | row | last for row in frame.to_dict("records")]


def _label(name: str, value: Any) -> str:
    return f"{name} {value:g}" if isinstance(value, float) else f"{name} {value}"


def _overview(everything: Sequence[Results], swept: set[str]) -> bytes:
    """Plot the numbers to quote against temperature, or against a parameter if that takes more values."""
    names = [name for name in NAMES if name not in THERMOMETERS and (name in swept or name not in TIMING)]
    frame = pd.DataFrame(
        row | {name: getattr(results.parameters, name) for name in names}
        for results in everything
        for row in results.to_frame().to_dict("records")
    )
    in_nk = all(results.parameters.temperature_nk for results in everything)
    varied = ["temperature_nk" if in_nk else "reduced_temperature"]
    varied += [name for name in names if frame[name].nunique(dropna=False) > 1]
    x = frame[varied].dropna(axis=1).select_dtypes(float).nunique().idxmax()
    varied.remove(x)
    frame["curve"] = [", ".join(_label(name, row[name]) for name in varied) for row in frame.to_dict("records")]
    with mpl.rc_context(style.ON_PAPER):
        figure, (upper, lower) = style.panels(2, x=x, y=["frequency (Hz)", "damping (1/s)"])
        for label, curve in frame.sort_values(x).groupby("curve", sort=False):
            upper.errorbar(curve[x], curve.frequency_hz, curve.frequency_error_hz, marker="o", label=label)
            lower.errorbar(curve[x], curve.damping_per_s, curve.damping_error_per_s, marker="o")
        if varied and frame.curve.nunique() <= _MOST_LABELS:
            figure.legend(loc="outside lower center", ncols=2)
        return style.png(figure)


def write_summary(ledger: Ledger, points: Sequence[Point]) -> Path | None:
    """Write the tables and the plot, and return where the summary is. With no finished point, an earlier one stays."""
    if failed := [[point.where, point.status, point.error, FORMAT_VERSION] for point in points if point.error]:
        ledger.write({"failures.csv": csv_bytes([["where", "status", "error", "format_version"], *failed])})
    else:
        ledger.place("failures.csv").unlink(missing_ok=True)
    done = {point: point.results for point in points if point.results}
    if not done:
        return None
    rows = [row for point, results in done.items() for row in _rows(point, results)]
    header = list(dict.fromkeys(name for row in rows for name in row))
    table = csv_bytes([header, *(list(map(row.get, header)) for row in rows)])
    overview = _overview(list(done.values()), {name for point in done for name in point.values})
    return ledger.write({"summary.csv": table, "overview.png": overview})[0]
