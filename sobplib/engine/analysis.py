"""From a gas to its table: the fits, the error bars and the warnings."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass
from itertools import groupby

import numpy as np

from ..inputs.parameters import unit_doubts
from ..machine import in_lanes, progress
from ..physics.cloud import ideal_critical_energy
from ..physics.fits import find_pole, fit_ring_down, relative_phase
from ..physics.oscillator import Array
from ..physics.response import Response
from ..physics.semiclassical import collision_rate
from ..store.results import COLUMN_UNITS, Results, package_versions
from .doubts import about_a_row, about_the_setup, coupled_gap
from .error_bars import error_bars
from .gas import MISCOUNT, Gas
from .methods import Method


@dataclass(frozen=True)
class _Row:
    """One temperature: its columns, Sigma, G and R, the mode's label, and the reasons to doubt them."""

    columns: dict[str, float]
    spectra: Array
    label: tuple[int, int, int]
    doubts: list[str]
    setup_doubts: list[str]


def analyse(gas: Gas) -> Results:
    """Return the results at every temperature of the gas."""
    parameters, plan = gas.parameters, gas.method.plan
    thermal_energies = gas.thermal_energies(parameters)
    centre = plan.survey.mode.energy if parameters.atoms else gas.method.stages.mode.energy
    omega = centre + plan.window / 4 * np.linspace(-1, 1, 512)
    condensates = groupby(progress(thermal_energies, "condensates", len(thermal_energies)), gas.method_at)
    rows = [row for method, shared in condensates for row in _rows(method, [*shared], omega)]

    columns = {name: np.array([row.columns[name] for row in rows]) for name in COLUMN_UNITS}
    for name in ("temperature_nk", "reduced_temperature"):  # as they were asked for, free of rounding
        columns[name] = np.array(getattr(parameters, name) or columns[name].round(12))
    miscount = np.abs(columns["atoms"] / parameters.atoms - 1).max() if parameters.atoms else 0.0
    unsettled = [f"n0 did not settle, and the count misses atoms by up to {miscount:.2%}"] * bool(
        miscount > 2 * MISCOUNT
    )
    if parameters.atoms:  # which the count meets to its tolerance
        asked = np.array(thermal_energies) / ideal_critical_energy(plan.units.kappa, parameters.atoms)
        columns["atoms"][:], columns["reduced_temperature"] = parameters.atoms, asked.round(12)
    label = rows[int(np.argmin(thermal_energies))].label
    notes = (*unit_doubts(parameters), *gas.notes, *unsettled, *_notes(rows, columns["reduced_temperature"], label))
    settings = {"e_cut": plan.e_cut, "e_margin": plan.e_margin, **asdict(plan.units)}
    spectra = dict(zip(("sigma", "g", "r"), np.stack([row.spectra for row in rows], axis=1), strict=True))
    return Results(
        parameters, settings, columns, spectra | {"omega": omega}, notes, package_versions(), plan.method, label
    )


def _notes(rows: Sequence[_Row], temperatures: Array, label: tuple[int, int, int]) -> Iterator[str]:
    """Say each doubt once, with the temperatures at which it holds."""
    everywhere = [doubt for doubt in rows[0].setup_doubts if all(doubt in row.setup_doubts for row in rows)]
    where = defaultdict(list)
    for row, t in zip(rows, temperatures, strict=True):
        renamed = [f"the mode with this shape is {','.join(map(str, row.label))}"] * (row.label != label)
        for doubt in [*row.doubts, *renamed, *(doubt for doubt in row.setup_doubts if doubt not in everywhere)]:
            where[doubt].append(f"{t:.3g}")
    yield from (f"at t = {', '.join(values)}: {doubt}" for doubt, values in where.items())
    yield from everywhere


def _rows(method: Method, thermal_energies: Sequence[float], omega: Array) -> Iterator[_Row]:
    """Yield the rows that share one condensate."""
    method.prepare()
    setup_doubts, gap = list(about_the_setup(method)), coupled_gap(method)

    def work(lane: Sequence[float]) -> _Row:
        response = method.response(lane[0])
        sigma = complex(response.self_energy(response.mode.energy))
        columns, doubts = _columns(method, response, sigma)
        resolved = np.abs(omega - response.mode.energy) <= response.window
        spectrum, spectra = response.spectrum(omega[resolved]), np.full((3, len(omega)), np.nan, complex)
        spectra[:, resolved] = spectrum.sigma, spectrum.g, spectrum.r
        doubts += about_a_row(method, columns, sigma, gap)
        return _Row(columns, spectra, response.mode.label, doubts, setup_doubts)

    return in_lanes(work, thermal_energies, len(thermal_energies), method.plan.workers, "temperatures")


def _columns(method: Method, response: Response, sigma: complex) -> tuple[dict[str, float], list[str]]:
    """Return the columns at one temperature, and why any is missing."""
    plan, condensate, cloud, shifts = method.plan, method.stages.condensate, response.cloud, response.shifts
    units, epsilon = plan.units, response.mode.energy
    row = {name: getattr(shifts, name) for name in ("de_4", "de_lambda", "de_shape", "de_f", "de_static", "de_zero")}
    row |= {name: getattr(cloud, name) for name in ("reduced_temperature", "atoms", "n0", "validity")}
    row |= {"temperature_nk": cloud.kt * units.energy_nk, "lambda_0": condensate.lambda_0}
    row |= {"epsilon": epsilon, "de_dynamic": sigma.real - shifts.de_static, "de_total": sigma.real}
    row["collision_ratio"] = collision_rate(condensate, cloud.kt, cloud.n0) / epsilon

    pole = find_pole(response)
    fits = {"pole": pole}
    for resolvent in ("g", "r"):
        fit = fits[f"fit_{resolvent}"] = fit_ring_down(response, plan.t_drive, plan.t_obs, resolvent)
        row[f"phase_{resolvent}"] = relative_phase(response, fit.energy, resolvent) if method.has_modes else np.nan
    for name, fit in fits.items():
        row |= {f"energy_{name}": fit.energy, f"frequency_{name}_hz": fit.energy * units.energy_hz}
        row |= {f"damping_{name}": fit.damping, f"damping_{name}_per_s": fit.damping * units.rate_per_s}
    bars = (np.nan, np.nan) if pole.problem else error_bars(method.evidence(response, pole.energy), method.weights)
    row["cutoff_error"], row["damping_cutoff_error"] = bars
    return row, [f"energy_{name} is missing, because {fit.problem}" for name, fit in fits.items() if fit.problem]
