"""Figures in the book's style, and the drawings that several chapters share."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from functools import reduce
from typing import TYPE_CHECKING, Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, NullFormatter

from .basis.labels import Label
from .book.style import ASPECT_RATIO, COLOURS, DAMPING, ENERGY, FREQUENCY, LINES, TEMPERATURE, ink, panels
from .errors import InputError
from .io.measurements import QUANTITIES, Measurements, bars, belongs, row_count
from .parameters import INDIRECT, SIZES, STATE, TEMPERATURES, Parameters, frequencies_hz, scattering_length
from .trap.units import trap_units

if TYPE_CHECKING:
    from .calculation.calculation import Calculation
    from .io.results import Results
    from .response.resolvent import Response

__all__ = [
    "ASPECT_RATIO",
    "DAMPING",
    "ENERGY",
    "FREQUENCY",
    "LINES",
    "TEMPERATURE",
    "draw_measurements",
    "draw_mode",
    "draw_results",
    "draw_self_energy",
    "panels",
    "ratio_axis",
    "shared_legend",
    "undrawn",
]

_SAME_SIZE = 0.1  # the most by which a row's atom number or scattering length may differ from the curve's
_METHODS = {
    "pole": {"label": "pole", "marker": "s", **LINES["pole"]},
    "fit_g": {"label": "fit to G: cloud not driven", "marker": "D", **LINES["G"]},
    "fit_r": {"label": "fit to R: cloud driven", "marker": "o", **LINES["R"]},
}


def _scale(results: Results, quantity: str, laboratory: bool) -> tuple[str, float]:
    if quantity not in ("energy", "damping"):
        raise ValueError(f"quantity must be 'energy' or 'damping', not {quantity!r}")
    unit = results.settings["energy_hz" if quantity == "energy" else "rate_per_s"]
    return ("temperature_nk", unit) if laboratory else ("reduced_temperature", 1.0)


def draw_results(ax: Axes, results: Results, quantity: str, *, laboratory: bool = False) -> None:
    """Draw ``"energy"`` or ``"damping"`` against t: the pole and the fit to R with their errors, and the fit to G.

    With ``laboratory``, the units are nK and Hz or 1/s.
    """
    temperature, unit = _scale(results, quantity, laboratory)
    order = np.argsort(results[temperature])
    errors = {"pole": unit * results["cutoff_error" if quantity == "energy" else "damping_cutoff_error"][order]}
    if (name := "frequency_fit_r_error_hz" if quantity == "energy" else "damping_fit_r_error_per_s") in results:
        errors["fit_r"] = unit / _scale(results, quantity, True)[1] * results[name][order]
    for method, style in _METHODS.items():
        x = results[temperature][order]
        y = unit * results[f"{quantity}_{method}"][order]
        ax.errorbar(x, y, errors.get(method), markerfacecolor="white", **style)
    plain: dict[str, Any] = {**LINES["F"], "linewidth": 1, "label": "Bogoliubov"}
    if quantity == "energy" and results.parameters.atoms:  # it changes as the condensate shrinks
        ax.plot(results[temperature][order], unit * results["epsilon"][order], **plain)
    elif quantity == "energy":
        ax.axhline(unit * results["epsilon"][0], **plain)


def draw_measurements(
    ax: Axes,
    measurements: Measurements | None,
    results: Results,
    quantity: str,
    *,
    laboratory: bool = False,
    label: str = "your measurements",
    marker: str = "o",
) -> None:
    """Add the measured points of the mode in ``results`` to a plot by `draw_results`, if there are any.

    A temperature of the other kind than the axis's is converted by the theory's own relation.
    """
    if measurements is None:
        return
    is_drawn = ~np.any(list(_misfits(measurements, results).values()), axis=0)
    columns = {name: np.asarray(values)[is_drawn] for name, values in measurements.columns.items()}
    temperature, unit = _scale(results, quantity, laboratory)
    trap, lab = QUANTITIES[quantity]
    scales = {trap: unit, lab: unit / _scale(results, quantity, True)[1]}
    y = _first_given([scale * columns[name] for name, scale in scales.items() if name in columns])
    if y is None or not np.isfinite(y).any():
        return
    errors = [scale * bar for name, scale in scales.items() if (bar := bars(columns, quantity, name)) is not None]

    def on_axis(values: Any, given: str, wanted: str = temperature) -> Any:
        return values if given == wanted else _converted(results, given, values)

    other = next(name for name in QUANTITIES["temperature"] if name != temperature)
    x = columns.get(temperature, np.nan * y).copy()
    if other in columns:
        x[np.isnan(x)] = on_axis(columns[other][np.isnan(x)], other)
    spreads = []
    for name in (temperature, other):
        if (bar := bars(columns, "temperature", name)) is not None:
            centre = on_axis(x, temperature, name)
            spreads.append(np.abs(on_axis(centre + np.array([[-1], [1]]) * bar, name) - x))
    error, spread = (None if (bar := _first_given(each)) is None else np.nan_to_num(bar) for each in (errors, spreads))
    ax.errorbar(x, y, error, spread, fmt=marker, color=ink(), label=label, zorder=3)


def _is_same_mode(name: str, results: Results) -> bool:
    """Tell whether a name finds the mode of these results, in their trap."""
    from .basis.frames import choose_frame
    from .calculation.calculation import Calculation

    asked = results.parameters
    label = Label(results.mode)
    with suppress(InputError):  # a name that fits no mode of this trap
        other = asked.replace(mode=name, drive=None)
        if choose_frame(other, trap_units(asked).trap).block.unsigned == label.block.unsigned:
            return other.mode == asked.mode or Calculation(asked).find_mode(name).label.n == label.n
    return False


def _misfits(measurements: Measurements, results: Results) -> dict[str, Any]:
    """Return the rows that do not belong beside these results, by the reason."""
    columns = measurements.columns
    asked = results.parameters
    other_mode = ~belongs(columns, results.mode)
    other_gas = np.zeros(row_count(columns), bool)
    for name in set(columns.get("mode_name", ())) - {None}:
        other_mode[columns["mode_name"] == name] = name != asked.mode and not _is_same_mode(name, results)
    for axis, frequency in zip("xyz", frequencies_hz(asked), strict=True):
        for name in {f"nu_{axis}_hz", *["nu_r_hz"] * (axis != "z")} & set(columns):
            other_gas |= np.abs(columns[name] / frequency - 1) > 0.02
    if "a_bohr" in columns:
        other_gas |= np.abs(columns["a_bohr"] - scattering_length(asked)) > _SAME_SIZE * abs(scattering_length(asked))
    if "species" in columns:
        other_gas |= np.array([name not in (None, asked.species) for name in columns["species"]], bool)
    rows = (
        {name: x for name in STATE if name in columns and not np.isnan(x := columns[name][i])}
        for i in range(len(other_gas))
    )
    other_size = np.array([_has_another_size(row, asked) for row in rows], bool)
    return {
        "of another mode": other_mode,
        "of another trap or species": other_gas & ~other_mode,
        "of another atom number": other_size & ~other_gas & ~other_mode,
    }


def _has_another_size(row: dict[str, float], asked: Parameters) -> bool:
    """Tell whether a row's gas is larger or smaller. Unlike measures are compared by the condensates that they give."""
    from .equilibrium.equation_of_state import EquationOfState

    held = next(name for name in SIZES if getattr(asked, name))
    name = next((name for name in (held, *SIZES) if name in row), None)
    if name is None:
        return False
    theirs = row[name]
    ours = getattr(asked, held)
    if name != held or name in INDIRECT:
        balance = EquationOfState(asked)
        temperature = next(({x: row[x]} for x in TEMPERATURES if x in row), {"temperature_nk": 0.0})
        try:
            theirs, ours = (balance.state(size | temperature)[0] for size in ({name: theirs}, {held: ours}))
        except InputError:  # one of the two has no condensate
            return True
    return abs(theirs / ours - 1) > _SAME_SIZE


def undrawn(measurements: Measurements | None, results: Results, *, laboratory: bool = False) -> str:
    """Return a sentence that counts the rows which `draw_measurements` leaves out, and says why; or nothing."""
    if measurements is None:
        return ""
    columns = measurements.columns
    reasons = _misfits(measurements, results)
    left = ~np.any(list(reasons.values()), axis=0)
    blank = np.full(row_count(columns), np.nan)
    if laboratory and not results.parameters.atoms:
        is_hot = np.isnan(columns.get("temperature_nk", blank)) & (columns.get("reduced_temperature", blank) >= 1)
        reasons["at T/Tc of 1 or more, where there is no condensate"] = left & is_hot
        left = left & ~is_hot
    values = [columns.get(name, blank) for name in (*QUANTITIES["energy"], *QUANTITIES["damping"])]
    reasons["with neither a frequency nor a damping rate"] = left & np.isnan(values).all(axis=0)
    counts = {reason: int(rows.sum()) for reason, rows in reasons.items()}
    counts["without a temperature"] = row_count(measurements.set_aside)
    if not (total := sum(counts.values())):
        return ""
    parts = "; ".join(f"{count} {reason}" for reason, count in counts.items() if count)
    everything = row_count(columns) + row_count(measurements.set_aside)
    return f"{total} of your {everything} rows {'is' if total == 1 else 'are'} not drawn: {parts}."


def _first_given(arrays: Sequence[Any]) -> Any:
    """Return the first array with its blanks filled from the others, or None without any."""
    return reduce(lambda first, second: np.where(np.isnan(first), second, first), arrays) if arrays else None


def _converted(results: Results, given: str, values: Any) -> Any:
    from .calculation.calculation import Calculation
    from .trap.harmonic import Trap

    if atoms := results.parameters.atoms:
        critical = Trap.axial(results.settings["kappa"]).critical_energy(atoms) * results.settings["energy_nk"]
        return np.maximum(values, 0) * (critical if given == "reduced_temperature" else 1 / critical)
    calculation = Calculation(results.parameters)

    def convert(value: float) -> float:
        if given == "reduced_temperature":
            return (
                calculation.cloud(reduced_temperature=value).kt * calculation.units.energy_nk if value < 1 else np.nan
            )
        return calculation.cloud(temperature_nk=value).reduced_temperature if value >= 0 else np.nan

    return np.vectorize(convert, otypes=[float])(np.maximum(values, 0))


def draw_self_energy(ax: Axes, response: Response, labelled: int = 3) -> None:
    """Draw the strongest processes as bars, with their modes' labels, and -Im Sigma on a second axis."""
    centre = response.mode.energy
    reach = response.window / 4
    processes = [process for process in response.processes(60) if abs(process.frequency - centre) <= reach]
    for kind, colour, dashes, width in [("Landau", COLOURS[0], "solid", 1.0), ("Beliaev", COLOURS[1], "dashed", 2.2)]:
        if chosen := [(process.frequency, process.amplitude) for process in processes if process.kind == kind]:
            frequencies, amplitudes = np.transpose(chosen)
            ax.vlines(frequencies, 0, amplitudes, label=kind, color=colour, linestyle=dashes, linewidth=width)
    spectrum = response.spectrum()
    leftmost = -np.inf
    for process in sorted(processes[:labelled], key=lambda process: process.frequency):
        leftmost = max(process.frequency, leftmost + 0.2 * reach)  # so that the labels do not overlap
        ax.annotate(
            f"{process.lower}\n{process.upper}".replace(" ", ""),
            (process.frequency, process.amplitude),
            (leftmost, 1.4 * processes[0].amplitude),
            ha="center",
            va="top",
            fontsize=8,
            arrowprops={"arrowstyle": "-", "color": "0.6", "linewidth": 0.7},
        )
    second = ax.twinx()
    curve = -spectrum.sigma.imag
    second.plot(spectrum.omega, curve, color=ink(), linestyle="--", linewidth=1)
    second.set_ylabel(r"$-\mathrm{Im}\,\Sigma/\hbar\omega_r$ (dashed curve)")
    second.spines["right"].set_visible(True)
    if processes:
        ax.set_ylim(0, 1.45 * processes[0].amplitude)
        second.set_ylim(0, 1.45 * np.abs(curve).max())
        ax.legend(loc="upper right")


def draw_mode(calculation: Calculation) -> Figure:
    """Return a figure of the density that the driven mode adds and takes away, in the three planes through the centre.

    The line is where the condensate has a twentieth of its peak density.
    """
    line = np.linspace(-1, 1, 161)
    centre = np.zeros(1)
    radii = dict(zip("xyz", 3.2 * calculation.widths_um, strict=True))
    cuts = {}
    for plane in ("xy", "xz", "yz"):
        points = (radii[axis] * line if axis in plane else centre for axis in "xyz")
        cuts[plane] = [field.squeeze() for field in calculation.densities(*points)]
    peak, largest = (max(np.abs(cut[i]).max() for cut in cuts.values()) or 1.0 for i in (0, 1))
    figure = Figure(figsize=(7.2, 2.5), layout="constrained")
    for ax, (plane, (density, change)) in zip(figure.subplots(1, 3), cuts.items(), strict=True):
        across, up = (radii[axis] * line for axis in plane)
        image = ax.pcolormesh(across, up, change / largest, cmap="RdBu_r", vmin=-1, vmax=1, rasterized=True)
        ax.contour(across, up, density, [peak / 20], colors="black", linewidths=0.8)
        ax.set(xlabel=f"${plane[0]}$ (µm)", ylabel=f"${plane[1]}$ (µm)")
        if np.abs(change).max() < 1e-9 * largest:
            ax.text(0, 0, "no change", ha="center", va="center", color="black")
    figure.colorbar(image, ax=figure.axes, label="change of density", ticks=[-1, 0, 1])
    return figure


def shared_legend(figure: Figure) -> None:
    """Put one legend above the panels, with each of their labels once."""
    entries = {
        label: handle for ax in figure.axes for handle, label in zip(*ax.get_legend_handles_labels(), strict=True)
    }
    figure.legend(entries.values(), entries.keys(), loc="outside upper center", ncols=4 if len(entries) == 4 else 3)


def ratio_axis(ax: Axes) -> None:
    """Make the x axis logarithmic, with plain numbers as its labels."""
    ax.set_xscale("log")
    ax.xaxis.set_major_locator(LogLocator(subs=(1, 1.5, 2, 3, 4, 7)))
    ax.xaxis.set_major_formatter("{x:g}")
    ax.xaxis.set_minor_formatter(NullFormatter())
