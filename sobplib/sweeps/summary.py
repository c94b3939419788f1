"""What a sweep leaves beside its points: summary.csv, failures.csv and overview.png."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import matplotlib as mpl
import numpy as np

from ..book import style
from ..io.ledger import Ledger
from ..io.overview import QUOTED
from ..io.results import COLUMN_UNITS, Results
from ..io.spreadsheet import csv_bytes
from ..parameters import ACROSS, INDIRECT, NAMES, TEMPERATURES, THERMOMETERS, TIMING, scattering_length
from .folder import FORMAT_VERSION
from .points import Point

# Programs may read the summary by position. So the first of these stay behind its other columns, and the second
# behind the user's own too. New ones go last.
_LAST = ("method", "seed", "mode_name", "collision_ratio")
_NEWEST: tuple[str, ...] = ("frequency_fit_r_error_hz", "damping_fit_r_error_per_s", *INDIRECT, *ACROSS, "collisions")
_NEWEST += ("theory", *QUOTED, "frequency_bogoliubov_hz")
_PARAMETERS = [name for name in NAMES if name not in (*TEMPERATURES, "atoms", *_LAST, *_NEWEST)]
_COLUMNS = [name for name in COLUMN_UNITS if name not in (*_PARAMETERS, *_LAST, *_NEWEST)]


def write_summary(ledger: Ledger, points: Sequence[Point]) -> Path | None:
    """Write the tables and the plot, and return where the summary is. With no finished point, an earlier one stays."""
    failed = [[point.where, point.status, point.error, FORMAT_VERSION] for point in points if point.error]
    if failed:
        ledger.write({"failures.csv": csv_bytes([["where", "status", "error", "format_version"], *failed])})
    else:
        ledger.remove("failures.csv")
    done = [(point, point.results) for point in points if point.results is not None]
    if not done:
        return None
    options = list(dict.fromkeys(n for point, _ in done for n in point.values if n not in (*NAMES, "label")))
    before = ["point", "label", *_PARAMETERS]
    after = [*_COLUMNS, "notes", "format_version", *_LAST]
    remarks = list(dict.fromkeys(name for point, _ in done for name in point.remarks))
    taken = [*before, *options, *after]
    yours = [name + " (yours)" * (name in taken) for name in remarks]
    rows: list[list[Any]] = [[*taken, *yours, *(name + " (theory)" * (name in (*yours, *options)) for name in _NEWEST)]]
    for point, results in done:
        asked = results.parameters.mode
        asked_potential = results.parameters.chemical_potential_nk
        used = results.parameters.to_dict() | {name: results.settings[name] for name in ("e_cut", "e_margin")}
        used |= {"point": point.name, "label": str(point.values.get("label", "")), "format_version": FORMAT_VERSION}
        used |= {"method": results.method, "mode": results.mode, "mode_name": asked if isinstance(asked, str) else ""}
        used |= {"a_bohr": scattering_length(results.parameters), "notes": " | ".join(results.notes)}
        chosen = [str(point.values.get(name, "")) for name in options]
        remarked = [str(point.remarks.get(name, "")) for name in remarks]
        for values in zip(*(column.tolist() for column in results.columns.values()), strict=True):
            row = used | dict(zip(results.columns, values, strict=True))
            row["chemical_potential_nk"] = asked_potential or row["chemical_potential_nk"]
            first, middle, last = ([row.get(name) for name in names] for names in (before, after, _NEWEST))
            rows.append([*first, *chosen, *middle, *remarked, *last])
    swept = {name for point, _ in done for name in point.values}
    overview = _overview([results for _, results in done], swept)
    return ledger.write({"summary.csv": csv_bytes(rows), "overview.png": overview})[0]


def _overview(everything: Sequence[Results], swept: set[str]) -> bytes:
    """Plot against temperature, or against a swept parameter if that takes more values."""
    asked = [results.parameters.to_dict() for results in everything]
    names = [name for name in NAMES if name not in THERMOMETERS and (name in swept or name not in TIMING)]
    counts = {name: len({values[name] for values in asked}) for name in names}
    varied = [name for name in names if counts[name] > 1]
    in_nk = all(values["temperature_nk"] for values in asked)
    temperature = "temperature_nk" if in_nk else "reduced_temperature"
    choices = {temperature: len({value for results in everything for value in results[temperature].tolist()})}
    choices |= {name: counts[name] for name in varied if all(isinstance(values[name], float) for values in asked)}
    x = max(choices, key=lambda name: choices[name])
    varied = [name for name in [*varied, temperature] if name != x]

    shown = ["energy_pole", "cutoff_error", "damping_pole", "damping_cutoff_error", "energy_fit_r", "damping_fit_r"]
    curves = defaultdict(list)
    for values, results in zip(asked, everything, strict=True):
        for i, t in enumerate(results[temperature].tolist()):
            row = values | {temperature: t}
            label = ", ".join(f"{n} {row[n]:g}" if isinstance(row[n], float) else f"{n} {row[n]}" for n in varied)
            curves[label].append([row[x], *(results[name][i] for name in shown)])

    with mpl.rc_context(style.ON_PAPER):
        figure, axes = style.panels(2, 2, x=x, y=[style.ENERGY, style.DAMPING])
        for label, curve in curves.items():
            at, energy, energy_error, damping, damping_error, *fits = np.array(sorted(curve)).T
            axes[0, 0].errorbar(at, energy, energy_error, marker="o", label=label)
            axes[1, 0].errorbar(at, damping, damping_error, marker="o")
            for ax, values in zip(axes[:, 1], fits, strict=True):
                ax.plot(at, values, marker="o")
        axes[0, 0].set_title("pole, with its cutoff error")
        axes[0, 1].set_title("ring-down fit to R")
        if varied and len(curves) <= 16:
            figure.legend(loc="outside lower center", ncols=2)
        return style.png(figure)
