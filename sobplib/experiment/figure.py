"""The figure of a comparison: for each mode and quantity, the points over a band, with the residuals below."""

import math
from collections.abc import Mapping, Sequence
from itertools import chain
from typing import Any

import matplotlib as mpl
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ..book import style
from ..io.spreadsheet import label_text
from ..parameters import STATE, THERMOMETERS, VESSELS
from .entries import UNITS, Entry
from .predictions import FACTOR_ON

_AXES = {
    "temperature_nk": "temperature (nK)",
    "reduced_temperature": style.TEMPERATURE,
    "condensate_fraction": "condensate fraction $N_0/N$",
    "n0": "atoms in the condensate $N_0$",
    "nu_z_hz": "axial trap frequency (Hz)",
    "nu_r_hz": "radial trap frequency (Hz)",
    "nu_x_hz": "trap frequency along x (Hz)",
    "nu_y_hz": "trap frequency along y (Hz)",
    "box_length_um": "length of the box (µm)",
    "box_radius_um": "radius of the box (µm)",
    "wavelength_um": "wavelength (µm)",
    "density_per_um3": "density (1/µm³)",
    "a_bohr": "scattering length (Bohr radii)",
}
_LABELS = {"frequency": "frequency (Hz)", "damping": "damping rate (1/s)"}
_SERIES = ("species", *chain(*VESSELS), "a_bohr", "mass_u", "drive", "probe_width_um", "t_drive_ms", "t_obs_ms")
_MARKERS = "osD^v"  # one for each series; any more are drawn as one


def tabulate(entries: Sequence[Entry], curves: Sequence[Entry]) -> pd.DataFrame:
    """Return what `draw` needs, with a line for each entry and quantity. The ``curves`` have only a theory."""
    lines = []
    for i, entry in enumerate([*entries, *curves]):
        line = entry.setup.to_dict() | dict.fromkeys(STATE, np.nan) | entry.used | entry.predicted.state
        line |= {f"{name}_error": error for name, error in entry.predicted.state_errors.items() if error}
        line["is_point"] = i < len(entries)
        line["mode"] = label_text(entry.setup.mode)
        line["thermometer"] = next((name for name in entry.used if name in THERMOMETERS), None)
        line["bogoliubov"] = entry.predicted.bogoliubov_hz
        for k, quantity in enumerate(UNITS):
            line["quantity"] = quantity
            line["measured"] = entry.measured[k]
            line["down"], line["up"] = entry.bars[:, k]
            line["residual"] = entry.residuals[k]
            line["predicted"] = entry.predicted.values[k]
            line["band"] = entry.predicted.errors[k]
            lines.append(line.copy())
    return pd.DataFrame(lines)


def _abscissa(points: pd.DataFrame) -> str:
    """Return the temperature in the form that the table has it, or else whatever varies from row to row."""
    temperature = points.thermometer.dropna().iloc[0] if points.thermometer.nunique() == 1 else "temperature_nk"
    others = [name for name in _AXES if name not in THERMOMETERS]
    return next((name for name in (temperature, *others) if points[name].nunique() > 1), temperature)


def _draw_theory(ax: Axes, lines: pd.DataFrame, x: str, colour: str | None) -> None:
    """Draw the theory as a band along its curve. A row whose own theory lies off that gets a bar."""
    look = style.LINES["collisions" if lines.collisions.all() else "R"]["color"]
    label = None if colour else "theory"
    lines = lines.dropna(subset=x).sort_values(x)  # a gas without a theory stays, and breaks the curve
    rows = lines[lines.is_point].dropna(subset="predicted")
    curve = lines[~lines.is_point]
    if curve[x].nunique() > 1:
        edges = curve.predicted - curve.band, curve.predicted + curve.band
        ax.fill_between(curve[x], *edges, color=colour or look, alpha=0.25, linewidth=0)
        ax.plot(curve[x], curve.predicted, "-", color=colour or look, linewidth=1.2, label=label)
        rows = rows[
            ~(abs(rows.predicted - np.interp(rows[x], curve[x], curve.predicted, np.nan, np.nan)) < rows.band / 2)
        ]
    else:
        curve = rows
    if len(rows):
        ax.errorbar(
            rows[x],
            rows.predicted,
            rows.band,
            fmt="_",
            color=colour or look,
            markersize=9,
            label=label and "theory for a row",
        )
    if "frequency" in lines.quantity.array:
        marker = "_" if curve is rows else ""
        ax.plot(curve[x], curve.bogoliubov, marker=marker, linewidth=1.2, label="Bogoliubov", **style.LINES["F"])


def _draw_panel(
    top: Axes, bottom: Axes | None, lines: pd.DataFrame, factors: Mapping[str, float], x: str | None
) -> None:
    points = lines[lines.is_point]
    x = x or _abscissa(points)
    varied = [name for name in _SERIES if name != x and points[name].nunique(dropna=False) > 1]
    labels = lines[varied].apply(lambda row: ", ".join(f"{n} {v}".removesuffix(".0") for n, v in row.items()), axis=1)
    has_series = varied and labels.nunique() <= len(_MARKERS)
    series = lines.groupby(labels) if has_series else [("measured", lines)]
    for (label, own), colour, marker in zip(series, style.COLOURS, _MARKERS, strict=False):
        _draw_theory(top, own, x, colour if has_series else None)
        own = own[own.is_point]
        ink = colour if has_series else style.ink()
        bars = np.nan_to_num([own.down, own.up])
        top.errorbar(own[x], own.measured, bars, own.get(f"{x}_error"), marker, color=ink, elinewidth=0.8, label=label)
        if bottom:
            bottom.plot(own[x], own.residual, marker, color=ink)
    if unplaced := (points[x].isna() & points.measured.notna()).sum():
        top.set_title(f"{unplaced} {'row' if unplaced == 1 else 'rows'} not shown", loc="right", fontsize=8)

    label = _AXES[x]
    if x == "temperature_nk" and not (points.thermometer == x).any():
        label += ", inferred"
    elif (factor := factors.get(FACTOR_ON.get(x, ""), 1)) != 1:
        label += f"\n({factor:.3g} times the stated one)"
    top.set_ylabel(_LABELS[points.quantity.iloc[0]])
    (bottom or top).set_xlabel(label)
    if bottom:
        top.tick_params(labelbottom=False)
        reach = 1.15 * max(3, points.residual.abs().max())
        bottom.set(ylabel="residual ($\\sigma$)", ylim=(-reach, reach))
        bottom.axhspan(-2, 2, color="0.5", alpha=0.18, linewidth=0)
        bottom.axhline(0, color="0.5", linewidth=0.7, linestyle="-")


def draw(lines: pd.DataFrame, factors: Mapping[str, float], against: str | None, axes: Any) -> Figure:
    """Return the figure of a table from `tabulate`. It has a panel for each mode and quantity that was measured.

    Given ``axes`` get the first panels, and keep their own style, titles and legends.
    """
    panels = [part for _, part in lines.groupby(["mode", "quantity"], sort=False)]
    panels = [part for part in panels if part.measured.notna().any()] or panels
    if axes is not None:
        for ax, part in zip(np.ravel(axes), panels, strict=False):
            _draw_panel(ax, None, part, factors, against)
        return ax.figure
    columns = min(len(panels), 2)
    rows = math.ceil(len(panels) / columns)
    titles = {mode: f"mode {mode}" if mode.startswith("(") else mode.replace("_", " ") for mode in lines["mode"]}
    with mpl.rc_context(style.STYLE | {"lines.markersize": 3.5, "errorbar.capsize": 0}):
        figure = Figure(figsize=(7.4 if columns > 1 else 4.6, 0.4 + 3.7 * rows), layout="constrained")
        grid = figure.add_gridspec(2 * rows, columns, height_ratios=[3, 1] * rows)
        for k, part in enumerate(panels):
            row, column = divmod(k, columns)
            top = figure.add_subplot(grid[2 * row, column])
            letter = f"({chr(ord('a') + k)}) " * (len(panels) > 1)
            top.set_title(f"{letter}{titles.pop(part['mode'].iloc[0], '')}".strip(), loc="left")
            _draw_panel(top, figure.add_subplot(grid[2 * row + 1, column], sharex=top), part, factors, against)
        style.shared_legend(figure)
    return figure
