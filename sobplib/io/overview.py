"""The short form of some results: what was assumed, and the numbers to quote."""

import html
import math
import textwrap
from collections.abc import Mapping, Sequence

from numpy.typing import NDArray

from ..parameters import Parameters, scattering_length, trap_text

QUOTED = {  # the prediction to quote is the fit to R
    "frequency_hz": "frequency_fit_r_hz",
    "frequency_error_hz": "frequency_fit_r_error_hz",
    "damping_per_s": "damping_fit_r_per_s",
    "damping_error_per_s": "damping_fit_r_error_per_s",
}
_SHOWN = ["temperature_nk", "reduced_temperature", "condensate_fraction", *QUOTED]
_HEADINGS = ["T (nK)", "T/Tc", "condensate fraction", "frequency (Hz)", "damping (1/s)"]


def assumptions(parameters: Parameters, method: str, mode: tuple[int, ...]) -> list[str]:
    """Return sentences on the theory, the mode, the scattering length and the times of the fit."""
    label = ",".join(map(str, mode))
    name = f"{parameters.mode} ({label})" if isinstance(parameters.mode, str) else label
    collisions = "with" if parameters.collisions else "without"
    phase = ", which gives no phase" if method == "orbits" else ""
    place = "a trap of " * bool(mode) + trap_text(parameters)
    return [
        f"Theory {parameters.theory}, {collisions} collisions, by method {method}{phase}.",
        f"Mode {name.removesuffix(' ()')} of {parameters.species} in {place}, "
        f"with a scattering length of {scattering_length(parameters):g} Bohr radii.",
        f"The ring-down after {pulse_text(parameters)} is fitted until {parameters.t_obs_ms:.4g} ms."
        if mode
        else "The frequency and the damping are those of the pole.",
    ]


def pulse_text(parameters: Parameters) -> str:
    """Return such as "a pulse of 14 ms"."""
    return f"a pulse of {parameters.t_drive_ms:.4g} ms" if parameters.t_drive_ms else "a kick"


def with_error(value: float, error: float) -> str:
    """Return a value as far as its error allows, such as 47.41 ± 0.16. The error has two digits."""
    if not (error > 0 and math.isfinite(value + error)):
        return f"{value:z.5g}"
    digits = min(max(1 - math.floor(math.log10(error)), 0), 4)
    return f"{value:z.{digits}f} ± {max(error, 1e-4):.{digits}f}"


def _rows(columns: Mapping[str, NDArray]) -> list[list[str]]:
    """Return the cells of the short table. A file of an early format may lack a column."""
    missing = math.nan * columns["temperature_nk"]
    values = zip(*(columns.get(name, missing).tolist() for name in _SHOWN), strict=True)
    return [
        [f"{nanokelvin:.1f}", f"{t:.3f}", f"{fraction:.3f}", with_error(f, f_error), with_error(rate, rate_error)]
        for nanokelvin, t, fraction, f, f_error, rate, rate_error in values
    ]


def aligned(rows: Sequence[Sequence[str]]) -> str:
    """Return a table for a terminal."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return "\n".join("  ".join(map(str.rjust, row, widths)) for row in rows)


def as_text(sentences: list[str], columns: Mapping[str, NDArray]) -> str:
    """Return the sentences above the short table, for a terminal."""
    return f"{textwrap.fill(' '.join(sentences), 80)}\n\n{aligned([_HEADINGS, *_rows(columns)])}"


def as_html(sentences: list[str], columns: Mapping[str, NDArray]) -> str:
    """Return the same for a notebook."""
    import pandas as pd

    table = pd.DataFrame(_rows(columns), columns=_HEADINGS).to_html(border=0, classes="sobp-table", index=False)
    return f"<p>{html.escape(' '.join(sentences))}</p>{table}"
