"""The figure of a comparison: for each mode and quantity, the points over a band, with the residuals below."""

import math
from collections.abc import Mapping, Sequence

import matplotlib as mpl
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ..book import style
from ..io.spreadsheet import label_text
from ..parameters import FREQUENCIES, STATE, THERMOMETERS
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
    "a_bohr": "scattering length (Bohr radii)",
}
_LABELS = {"frequency": "frequency (Hz)", "damping": "damping rate (1/s)"}
_SERIES = ("species", *FREQUENCIES, "a_bohr", "mass_u", "drive", "probe_width_um", "t_drive_ms", "t_obs_ms")
_MARKERS = "osD^v"  # one for each series; any more are drawn as one


def tabulate(entries: Sequence[Entry], curves: Sequence[Entry]) -> pd.DataFrame:
    """Return what `draw` needs, with a line for each entry and quantity. The ``curves`` have only a theory."""
    lines = []
    for i, entry in enumerate([*entries, *curves]):
        line = entry.setup.to_dict() | dict.fromkeys(STATE, np.nan) | entry.used | entry.predicted.state
        line |= {f"{name}_error": error for name, error in entry.errors.items()}
        line["is_point"] = i < len(entries)
        line["mode"] = label_text(entry.setup.mode)
        line["thermometer"] = next((name for name in entry.used if name in THERMOMETERS), None)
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
    """Draw the theory as a band along its curve, or else through the rows. If all lie at one place, it is a bar."""
    look = style.LINES["collisions" if lines.collisions.all() else "R"]
    label = None if colour else "theory"
    colour = colour or look["color"]
    lines = lines.dropna(subset=[x, "predicted"]).sort_values(x)
    if lines[~lines.is_point][x].nunique() > 1:
        lines = lines[~lines.is_point]
    if lines[x].nunique() > 1:
        edges = lines.predicted - lines.band, lines.predicted + lines.band
        ax.fill_between(lines[x], *edges, color=colour, alpha=0.25, linewidth=0)
        ax.plot(lines[x], lines.predicted, color=colour, linestyle=look["linestyle"], linewidth=1.2, label=label)
    else:
        ax.errorbar(lines[x], lines.predicted, lines.band, fmt="_", color=colour, elinewidth=8, alpha=0.5, label=label)


def _draw_panel(top: Axes, bottom: Axes, lines: pd.DataFrame, factors: Mapping[str, float]) -> None:
    points = lines[lines.is_point]
    x = _abscissa(points)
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
        bottom.plot(own[x], own.residual, marker, color=ink)
    if unplaced := (points[x].isna() & points.measured.notna()).sum():
        top.set_title(f"{unplaced} {'row' if unplaced == 1 else 'rows'} not shown", loc="right", fontsize=8)
    top.tick_params(labelbottom=False)

    label = _AXES[x]
    if x == "temperature_nk" and not (points.thermometer == x).any():
        label += ", inferred"
    elif (factor := factors.get(FACTOR_ON.get(x, ""), 1)) != 1:
        label += f"\n({factor:.3g} times the stated one)"
    reach = 1.15 * max(3, points.residual.abs().max())
    bottom.set(xlabel=label, ylabel="residual ($\\sigma$)", ylim=(-reach, reach))
    bottom.axhspan(-2, 2, color="0.5", alpha=0.18, linewidth=0)
    bottom.axhline(0, color="0.5", linewidth=0.7, linestyle="-")


def draw(lines: pd.DataFrame, factors: Mapping[str, float]) -> Figure:
    """Return the figure of a table from `tabulate`. It has a panel for each mode and quantity that was measured."""
    panels = list(lines.groupby(["mode", "quantity"], sort=False))
    panels = [(names, part) for names, part in panels if part.measured.notna().any()] or panels
    columns = min(len(panels), 2)
    rows = math.ceil(len(panels) / columns)
    with mpl.rc_context(style.STYLE), mpl.rc_context({"lines.markersize": 3.5, "errorbar.capsize": 0}):
        figure = Figure(figsize=(7.4 if columns > 1 else 4.6, 0.4 + 3.7 * rows), layout="constrained")
        grid = figure.add_gridspec(2 * rows, columns, height_ratios=[3, 1] * rows)
        for k, ((mode, quantity), part) in enumerate(panels):
            row, column = divmod(k, columns)
            top = figure.add_subplot(grid[2 * row, column], ylabel=_LABELS[quantity])
            top.set_title(f"mode {mode}" if mode.startswith("(") else mode.replace("_", " "), loc="left")
            _draw_panel(top, figure.add_subplot(grid[2 * row + 1, column], sharex=top), part, factors)
        found = {label: x for ax in figure.axes for x, label in zip(*ax.get_legend_handles_labels(), strict=True)}
        figure.legend(found.values(), found.keys(), loc="outside upper center", ncols=2)
    return figure
