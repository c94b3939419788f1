"""From a calculation to its table: the fits, the error estimates and the warnings."""

from __future__ import annotations

import warnings
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

import numpy as np

from ..errors import AccuracyWarning
from ..inputs.parameters import Parameters
from ..machine import in_lanes, one_blas_thread
from ..physics.fits import find_pole, fit_ring_down, relative_phase
from ..physics.response import Response, Spectrum
from ..store.results import COLUMN_UNITS, Results, package_versions
from .calculation import Calculation
from .methods import Quantum

LARGE_CUTOFF_ERROR = 0.04
LARGE_VALIDITY = 0.1
SMALL_SHARE = 0.02


def run(source: Calculation | Parameters | None = None, /, **changes: Any) -> Results:
    """Compute one mode's energy, damping and phase at each temperature.

    Takes parameters by name, on top of a `Parameters` or of a `Calculation` whose stages it reuses.
    What cannot be trusted raises an `AccuracyWarning`, and is listed in ``Results.notes``.
    """
    if isinstance(source, Calculation):
        calculation = source.replace(**changes) if changes else source
    else:
        calculation = Calculation(source, **changes)
    with one_blas_thread():
        results = _analyse(calculation, calculation._method)
    for note in results.notes:
        warnings.warn(note, AccuracyWarning, stacklevel=2)
    return results


def _analyse(calculation: Calculation, method: Quantum) -> Results:
    parameters = calculation.parameters
    thermal_energies = method.thermal_energies(parameters)
    method.prepare()

    def work(lane: Sequence[float]) -> tuple[dict[str, float], list[str], Spectrum]:
        response = method.response(lane[0])
        return *_row(calculation, method, response), response.spectrum()

    lanes = in_lanes(work, thermal_energies, len(thermal_energies), method.plan.workers, "temperatures")
    rows, problems, spectra = zip(*lanes, strict=True)
    doubts = defaultdict(list)
    for row, found in zip(rows, problems, strict=True):
        for problem in found:
            doubts[problem].append(f"{row['reduced_temperature']:.3g}")

    columns = {name: np.array([row[name] for row in rows]) for name in COLUMN_UNITS}
    for name in ("temperature_nk", "reduced_temperature"):  # as they were asked for, free of rounding
        columns[name] = np.array(getattr(parameters, name) or columns[name].round(12))
    notes = [f"at t = {', '.join(where)}: {problem}" for problem, where in doubts.items()]
    if (share := calculation.drive_shares[parameters.mode[2] - 1]) < SMALL_SHARE:
        notes.append(
            f"P_p0 is near zero: only {share:.2%} of the drive's strength goes to this mode, so R and its fit "
            "are unreliable; change drive or probe_width_um"
        )
    settings = {"e_cut": calculation.e_cut, "e_margin": calculation.e_margin, **asdict(calculation.units)}
    arrays = {name: np.array([getattr(spectrum, name) for spectrum in spectra]) for name in ("sigma", "g", "r")}
    arrays["omega"] = spectra[0].omega
    return Results(parameters, settings, columns, arrays, tuple(notes), package_versions())


def _row(calculation: Calculation, method: Quantum, response: Response) -> tuple[dict[str, float], list[str]]:
    """Return the columns at one temperature, and the reasons to doubt them."""
    units, cloud, shifts = calculation.units, response.cloud, response.shifts
    sigma = complex(response.self_energy(response.mode.energy))
    row = {name: getattr(shifts, name) for name in ("de_4", "de_lambda", "de_shape", "de_f", "de_static", "de_zero")}
    row |= {name: getattr(cloud, name) for name in ("reduced_temperature", "atoms", "validity")}
    row |= {"temperature_nk": cloud.kt * units.energy_nk, "lambda_0": calculation.condensate.lambda_0}
    row |= {"epsilon": response.mode.energy, "de_dynamic": sigma.real - shifts.de_static, "de_total": sigma.real}

    fits = {"pole": find_pole(response)}
    for resolvent in ("g", "r"):
        fit = fits[f"fit_{resolvent}"] = fit_ring_down(response, calculation.t_drive, calculation.t_obs, resolvent)
        row[f"phase_{resolvent}"] = relative_phase(response, fit.energy, resolvent)
    for name, fit in fits.items():
        row |= {f"energy_{name}": fit.energy, f"frequency_{name}_hz": fit.energy * units.energy_hz}
        row |= {f"damping_{name}": fit.damping, f"damping_{name}_per_s": fit.damping * units.rate_per_s}
    row["cutoff_error"], row["damping_cutoff_error"] = method.errors(response, fits["pole"])

    problems = [f"energy_{name} is missing, because {fit.problem}" for name, fit in fits.items() if fit.problem]
    if row["cutoff_error"] > LARGE_CUTOFF_ERROR:
        problems.append(f"cutoff_error is above {LARGE_CUTOFF_ERROR:g}; raise e_cut and e_margin")
    if cloud.validity > LARGE_VALIDITY:
        problems.append(f"validity is above {LARGE_VALIDITY:g}, so second order is not enough; lower the temperature")
    if calculation.mode_gap < 2 * (response.gamma + abs(sigma)):
        problems.append(
            f"another mode of the block lies {calculation.mode_gap:.3g} away, within twice this one's shift and width, "
            "so the single-mode theory fails"
        )
    return row, problems
