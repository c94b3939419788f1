"""The one style of figure that the chapters and a sweep's overview share."""

import io
from collections.abc import Sequence
from typing import Any

import matplotlib as mpl
import numpy as np
from cycler import cycler
from matplotlib.colors import to_hex, to_rgba
from matplotlib.figure import Figure

TEMPERATURE = "reduced temperature $t = T/T_c^0$"
FREQUENCY = r"frequency $\omega/\omega_r$"
ENERGY = r"energy $E/\hbar\omega_r$"
ASPECT_RATIO = r"aspect ratio $\kappa = \omega_z/\omega_r$"
DAMPING = r"damping $\Gamma/\omega_r$"

# The Okabe-Ito colours survive colour blindness, and the dashes survive grey print.
COLOURS = ["#0072B2", "#D55E00", "#009E73", "#000000", "#CC79A7", "#E69F00", "#56B4E9", "#777777"]
_DASHES = ["-", "--", "-.", ":", (0, (6, 1)), (0, (3, 1, 1, 1, 1, 1)), (0, (2, 2)), (0, (8, 2, 1, 2))]
# Each of the book's main quantities keeps its colour and dash in every figure.
LINES: dict[str, dict[str, Any]] = {
    "F": {"color": COLOURS[7], "linestyle": ":"},
    "G": {"color": COLOURS[0], "linestyle": "--"},
    "R": {"color": COLOURS[1], "linestyle": "-"},
    "pole": {"color": COLOURS[2], "linestyle": "-."},
    "static": {"color": COLOURS[5], "linestyle": _DASHES[5]},
    "collisions": {"color": COLOURS[4], "linestyle": _DASHES[7]},
}
STYLE: dict[Any, Any] = {
    "axes.prop_cycle": cycler(color=COLOURS, linestyle=_DASHES),
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.titlesize": "medium",
    "axes.formatter.useoffset": False,
    "font.size": 10,
    "legend.frameon": False,
    "legend.fontsize": 9,
    "legend.handlelength": 2.6,
    "lines.linewidth": 1.6,
    "lines.markersize": 4.5,
    "errorbar.capsize": 2,
}


# Black on white, over whatever style the user has. The book's own figures count on that.
ON_PAPER: dict[Any, Any] = {key: value for key, value in mpl.rcParamsDefault.items() if "color" in key} | STYLE
ON_PAPER["text.usetex"] = False  # LaTeX may be missing, and our labels are not written for it


def ink() -> str:
    """Return the colour that stands for black in the user's style."""
    return to_hex(mpl.rcParams["text.color"])


def png(figure: Figure, dpi: int = 150) -> bytes:
    """Return the figure on its own background, or on one that its text shows against if it has none."""
    buffer = io.BytesIO()
    background = to_rgba(figure.get_facecolor())
    plain = "black" if sum(to_rgba(ink())[:3]) > 1.5 else "white"
    figure.savefig(buffer, format="png", dpi=dpi, facecolor=background if background[3] else plain, transparent=False)
    return buffer.getvalue()


def panels(
    rows: int = 1, columns: int = 1, *, x: str | Sequence[str] = "", y: str | Sequence[str] = ""
) -> tuple[Figure, Any]:
    """Return a figure and its labelled axes, shaped as by ``pyplot.subplots``.

    ``x`` is one label or one a column; ``y`` is one label, one a row, or one a panel.
    """
    colours = [ink() if colour == "#000000" else colour for colour in COLOURS]
    with mpl.rc_context(STYLE | {"axes.prop_cycle": cycler(color=colours, linestyle=_DASHES)}):
        figure = Figure(figsize=(7.4, 3.6 if rows == 1 else 0.7 + 2.4 * rows), layout="constrained")
        axes = figure.subplots(rows, columns, squeeze=False, sharex="col")
    for ax, label in zip(axes[-1], np.broadcast_to(x, columns), strict=True):
        ax.set_xlabel(label)
    labels = np.broadcast_to(y, rows) if isinstance(y, str) else y
    for ax, label in zip(axes[:, 0] if len(labels) == rows else axes.flat, labels, strict=True):
        ax.set_ylabel(label)
    return figure, axes.item() if axes.size == 1 else axes.squeeze()


def shared_legend(figure: Figure) -> None:
    """Put one legend above the panels, with each of their labels once."""
    entries = {
        label: handle for ax in figure.axes for handle, label in zip(*ax.get_legend_handles_labels(), strict=True)
    }
    figure.legend(entries.values(), entries.keys(), loc="outside upper center", ncols=4 if len(entries) == 4 else 3)
