"""The figure of a comparison: for each mode and quantity, the points over a band, with the residuals below."""

from __future__ import annotations

import math
from collections.abc import Mapping
from itertools import cycle
from typing import Any

import matplotlib as mpl
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ..book import style
from ..parameters import FREQUENCIES

_AXES = {
    "temperature_nk": "temperature (nK)",
    "reduced_temperature": style.TEMPERATURE,
    "condensate_fraction": "condensate fraction $N_0/N$",
    "n0": "atoms in the condensate $N_0$",
    "nu_z_hz": "axial trap frequency (Hz)",
    "nu_r_hz": "radial trap frequency (Hz)",
    "nu_x_hz": "trap frequency along x (Hz)",
    "nu_y_hz": "trap frequency along y (Hz)",
    "a_bohr": "scattering length (Bohr radii)",
    "row": "row of the table",
}
_LABELS = {"frequency": "frequency (Hz)", "damping": "damping rate (1/s)"}
_SERIES = ("species", *FREQUENCIES, "a_bohr", "mass_u", "drive", "probe_width_um", "t_drive_ms", "t_obs_ms")
_MOST_SERIES = 5
_MARKERS = "osD^v"


def _abscissa(points: pd.DataFrame) -> str:
    """Return the temperature in the form that the table has it, or else whatever varies from row to row."""
    thermometers = set(points.thermometer) - {""}
    first = thermometers.pop() if len(thermometers) == 1 else "temperature_nk"
    return next((name for name in (first, *list(_AXES)[3:-1]) if points[name].nunique() > 1), first)


def _draw_series(top: Axes, bottom: Axes, rows: pd.DataFrame, x: str, name: str, look: tuple[str, str, str]) -> None:
    (label, colour, marker) = look
    points = rows[rows.row.notna()]
    line = style.LINES["collisions" if rows.collisions.all() else "R"]
    colour = colour if label else line["color"]  # several series need a colour each
    dash = line["linestyle"]
    theory = rows.dropna(subset=[x, f"{name}_theory"])
    between = theory[theory.row.isna()]
    theory = (between if between[x].nunique() > 1 else theory).sort_values(x)
    centre = theory[f"{name}_theory"]
    band = theory[f"{name}_band"]
    if theory[x].nunique() > 1:
        top.fill_between(theory[x], centre - band, centre + band, color=colour, alpha=0.25, linewidth=0)
        top.plot(theory[x], centre, color=colour, linestyle=dash, linewidth=1.2, label=None if label else "theory")
    else:
        top.errorbar(theory[x], centre, band, fmt="_", color=colour, elinewidth=8, alpha=0.5, capsize=0, label="theory")
    ink = colour if label else style.ink()
    across = points.get(f"{x}_error")
    bars = np.nan_to_num([points[f"{name}_low"], points[f"{name}_high"]])
    looks: dict[str, Any] = {"marker": marker, "color": ink, "linestyle": "none", "markersize": 3.5}
    top.errorbar(points[x], points[name], bars, across, elinewidth=0.8, capsize=0, label=label or "measured", **looks)
    bottom.plot(points[x], points[f"{name}_residual"], **looks)


def _draw_panel(top: Axes, bottom: Axes, rows: pd.DataFrame, name: str, factors: Mapping[str, float]) -> None:
    points = rows[rows.row.notna()]
    x = _abscissa(points)
    varied = [each for each in _SERIES if each != x and points[each].nunique(dropna=False) > 1]
    labels = rows[varied].apply(lambda row: ", ".join(f"{n} {v}".removesuffix(".0") for n, v in row.items()), axis=1)
    series = list(rows.groupby(labels)) if varied and labels.nunique() <= _MOST_SERIES else [("", rows)]
    for (label, part), colour, marker in zip(series, cycle(style.COLOURS), cycle(_MARKERS)):
        _draw_series(top, bottom, part, x, name, (str(label), colour, marker))
    if unplaced := int((points[x].isna() & points[name].notna()).sum()):
        top.set_title(f"{unplaced} row{'s' * (unplaced > 1)} not shown", loc="right", fontsize=8)
    bottom.axhspan(-2, 2, color="0.5", alpha=0.18, linewidth=0)
    bottom.axhline(0, color="0.5", linewidth=0.7, linestyle="-")
    reach = 1.15 * max(3, *np.nan_to_num(points[f"{name}_residual"].abs()))
    factor = factors.get({"n0": "atoms"}.get(x, "temperature" if "temperature" in x else ""), 1)
    origin = f"\n({factor:.3g} times the stated one)" * (factor != 1)
    if x == "temperature_nk" and not (points.thermometer == x).any():
        origin = ", inferred"
    bottom.set(xlabel=_AXES[x] + origin, ylabel="residual ($\\sigma$)", ylim=(-reach, reach))
    top.set_ylabel(_LABELS[name])
    top.tick_params(labelbottom=False)


def draw(drawn: pd.DataFrame, factors: Mapping[str, float]) -> Figure:
    """Return the figure of `Report.drawn`."""
    modes = {mode: rows for mode, rows in drawn.groupby("mode", sort=False)}
    panels = [(mode, name) for mode, rows in modes.items() for name in _LABELS if rows[name].notna().any()]
    panels = panels or [(mode, name) for mode in modes for name in _LABELS]
    columns = min(len(panels), 2)
    lines = math.ceil(len(panels) / columns)
    with mpl.rc_context(style.STYLE):
        figure = Figure(figsize=(7.4 if columns > 1 else 4.6, 0.4 + 3.7 * lines), layout="constrained")
        grid = figure.add_gridspec(2 * lines, columns, height_ratios=[3, 1] * lines)
        for k, (mode, name) in enumerate(panels):
            top = figure.add_subplot(grid[2 * (k // columns), k % columns])
            bottom = figure.add_subplot(grid[2 * (k // columns) + 1, k % columns], sharex=top)
            top.set_title(f"mode {mode}" if str(mode).startswith("(") else str(mode).replace("_", " "), loc="left")
            _draw_panel(top, bottom, modes[mode], name, factors)
        found = {label: x for ax in figure.axes for x, label in zip(*ax.get_legend_handles_labels(), strict=True)}
        figure.legend(found.values(), found.keys(), loc="outside upper center", ncols=2)
    return figure
