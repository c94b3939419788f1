"""The results at one temperature: computed for one condensate, or interpolated between several."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from ..basis.labels import Label
from ..bogoliubov.lowest_modes import Survey
from ..equilibrium.cloud import validity
from ..equilibrium.semiclassical import collision_rate
from ..numerics.arrays import Array
from ..numerics.interpolation import lagrange_weights
from ..numerics.machine import in_threads, progress
from ..response.error_bars import error_bars, fit_error_bars
from ..response.fits import Fit, RingDown, find_pole, relative_phase
from ..response.resolvent import Line
from .doubts import about_a_row, about_the_fit, about_the_setup, coupled_gap
from .evidence import fit_evidence, pole_evidence
from .solver import Solver

_BATCH = 100  # temperatures that are fitted together
_BATCH_POINTS = 1e5  # or fewer, so that their spectra hold about this many widths
_BARS = {  # of each column that has one
    "energy_pole": "cutoff_error",
    "damping_pole": "damping_cutoff_error",
    "energy_fit_r": "energy_fit_r_error",
    "damping_fit_r": "damping_fit_r_error",
}
_ROOM = 1.1  # so that an exact value stays inside a bar that is rounded to two digits
_SHIFTS = ("de_4", "de_lambda", "de_shape", "de_f", "de_static", "de_zero")
_POWER_LAWS = ("n0", "atoms", "temperature_nk", "validity", "collision_ratio", "lambda_0")


@dataclass(frozen=True)
class Row:
    """One temperature, in the trap's units.

    Attributes
    ----------
    solver : the one that computed it, or the nearest of several.
    values : the columns, with ``sigma`` for the modulus of the self-energy at the mode.
    spectra : Sigma and R/G, if they were asked for.
    gap : the distance to the nearest mode that can mix with this one.
    missing, setup_doubts : why any value is, and the doubts that hold at any temperature.
    """

    solver: Solver
    values: dict[str, float]
    spectra: Array | None
    gap: float
    missing: list[str]
    setup_doubts: list[str]

    def doubts_beside(self, label: Label) -> list[str]:
        """Return the reasons to doubt this temperature's values, among rows whose mode has this label."""
        own = self.solver.stages.mode.label
        return [
            *self.missing,
            *about_a_row(self.solver, self.values, self.gap),
            *about_the_fit(self.solver, self.values),
            *[f"the mode with this shape is {own.text}"] * (own != label),
        ]

    def moved_to(self, survey: Survey) -> Row:
        """Return the row with the same shifts, but from the mode and the eigenvalue of another condensate."""
        own = self.solver.plan.survey
        energies = ("epsilon", "energy_pole", "energy_fit_g", "energy_fit_r")
        moved = {name: self.values[name] + survey.mode.energy - own.mode.energy for name in energies}
        moved["lambda_0"] = self.values["lambda_0"] + survey.condensate.lambda_0 - own.condensate.lambda_0
        return replace(self, values=self.values | moved)


def compute_rows(
    solver: Solver, thermal_energies: Sequence[float], omega: Array | None, dilution: float = 1.0
) -> Iterator[Row]:
    """Yield the rows that share one condensate. Without ``omega`` they have no spectra, phases or static shifts.

    `Solver.line` explains the ``dilution``.
    """
    solver.prepare(thermal_energies)
    plan = solver.plan
    setup_doubts = list(about_the_setup(solver))
    gap = coupled_gap(solver)
    size = max(min(_BATCH, int(_BATCH_POINTS * plan.finest_gamma / plan.window)), 1)
    starts = range(0, len(thermal_energies), size)
    for start in progress(starts, "temperatures", len(starts)):
        some = thermal_energies[start : start + size]
        lines = [solver.line(kt, omega is not None, dilution) for kt in progress(some, "temperatures", len(some))]
        # The poles hold the interpreter's lock and the ring-downs mostly do not, so the two run side by side.
        tasks = [partial(_ring_downs, solver, lines), partial(_poles, solver, lines, omega)]
        found = in_threads(lambda task: task(), tasks, plan.workers, "fits")
        for line, (fit_g, fit_r, fit_bars), (pole, bars, spectra) in zip(lines, *found, strict=True):
            fits = {"pole": pole, "fit_g": fit_g, "fit_r": fit_r}
            values = _static_values(solver, line) | dict(zip(_BARS.values(), (*bars, *fit_bars), strict=True))
            if omega is not None:
                values |= {name: getattr(line.shifts, name) for name in _SHIFTS}
                values["de_dynamic"] = values["de_total"] - values["de_static"]
            for name, fit in fits.items():
                values |= {f"energy_{name}": fit.energy, f"damping_{name}": fit.damping}
            for name in "gr":
                has_phase = line._has_moments and omega is not None
                values[f"phase_{name}"] = (
                    relative_phase(line, fits[f"fit_{name}"].energy, name) if has_phase else np.nan
                )
            missing = [f"energy_{name} is missing, because {fit.problem}" for name, fit in fits.items() if fit.problem]
            yield Row(solver, reach_the_exact(solver, values), spectra, gap, missing, setup_doubts)


def reach_the_exact(solver: Solver, values: dict[str, float]) -> dict[str, float]:
    """Widen any bar that misses what is known exactly: no decay rate is negative, and a dipole obeys Kohn's theorem."""
    misses = {name: -values[name] for name in ("damping_pole", "damping_fit_r")}
    if (axis := solver.stages.mode.label.dipole_axis) and not solver.plan.parameters.probe_width_um:
        misses["energy_fit_r"] = abs(values["energy_fit_r"] - getattr(solver.plan.scales.trap, axis))
        misses["damping_fit_r"] = abs(values["damping_fit_r"])
    return values | {_BARS[name]: max(values[_BARS[name]], _ROOM * miss) for name, miss in misses.items()}


def _ring_downs(solver: Solver, lines: Sequence[Line]) -> list[tuple[Fit, Fit, Array]]:
    """Return the fits to G and to R of each line, and the bars of the second."""
    ring_down = RingDown(lines[0], solver.plan.t_drive, solver.plan.t_obs)
    to_g, to_r = (ring_down.fits(lines, name) for name in "gr")
    bars = np.full((len(lines), 2), np.nan)
    found = [i for i, fit in enumerate(to_r) if not fit.problem]
    if found:
        poles = np.array([to_r[i].energy - 1j * to_r[i].damping for i in found])
        evidence = fit_evidence(solver, [lines[i] for i in found], poles)
        bars[found] = fit_error_bars(evidence, solver.plan.weights, solver.plan.parameters.collisions)
    return list(zip(to_g, to_r, bars, strict=True))


def _poles(solver: Solver, lines: Sequence[Line], omega: Array | None) -> list[tuple[Any, ...]]:
    """Return the pole of each line, its error bars, and its spectra at ``omega``."""
    found = []
    rules = (solver.plan.weights, solver.plan.parameters.collisions)
    for line in lines:
        pole = find_pole(line)
        spectra = None
        bars = (np.nan, np.nan) if pole.problem else error_bars(pole_evidence(solver, line, pole.energy), *rules)
        if omega is not None:
            spectra = np.full((2, len(omega)), np.nan, complex)
            resolved = abs(omega - line.mode.energy) <= line.window
            sigma, g, r = line._resolvents_on_grid(omega[resolved], line.gamma)
            spectra[:, resolved] = sigma, r / g
        found.append((pole, bars, spectra))
    return found


def _static_values(solver: Solver, line: Line) -> dict[str, float]:
    """Return the values that need no fit."""
    condensate = solver.stages.condensate
    kt = line._kt
    n0 = line._n0
    epsilon = line.mode.energy
    sigma = complex(line.self_energy(line.mode.energy))
    row = {"reduced_temperature": solver.census.reduced_temperature(kt, n0), "atoms": solver.census.atoms(kt, n0)}
    row |= {"n0": n0, "validity": validity(condensate, kt, n0)}
    row |= {"temperature_nk": kt * solver.plan.units.energy_nk, "lambda_0": condensate.lambda_0}
    row |= {"epsilon": epsilon, "de_total": sigma.real}
    return row | {"sigma": abs(sigma), "collision_ratio": collision_rate(condensate, kt, n0) / epsilon}


def blend(rows: Sequence[Row], offsets: Array) -> Row:
    """Return the row at offset 0, from those at ``offsets`` in log N_0, of which the nearest comes first.

    How far a value moves when the farthest row is left out measures the interpolation's error, and joins its bar.
    """
    if len(rows) == 1:
        return rows[0]
    weights = lagrange_weights(offsets, 0.0)
    coarser = np.append(lagrange_weights(offsets[:-1], 0.0), 0)
    known = {name: np.array([row.values[name] for row in rows]) for name in rows[0].values}
    values = {name: float(weights @ column) for name, column in known.items()}
    values |= {name: float(np.prod(known[name] ** weights)) for name in _POWER_LAWS if known[name].min() > 0}
    for name in ("phase_g", "phase_r"):
        values[name] = float(np.angle(weights @ np.exp(1j * np.pi * known[name])) / np.pi)
    order = np.argsort(offsets)
    for name, bar in _BARS.items():
        values[bar] = np.interp(0, offsets[order], known[bar][order]) + abs((weights - coarser) @ known[name])
    spectra = None if rows[0].spectra is None else np.tensordot(weights, np.array([row.spectra for row in rows]), 1)
    missing = list(dict.fromkeys(reason for row in rows for reason in row.missing))
    return replace(rows[0], values=reach_the_exact(rows[0].solver, values), spectra=spectra, missing=missing)
