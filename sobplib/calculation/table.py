"""From a gas to its table and its warnings."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import asdict

import numpy as np

from ..basis.labels import Label
from ..equilibrium.equation_of_state import MISCOUNT
from ..io.results import COLUMN_UNITS, Results, package_versions, with_derived
from ..parameters import TEMPERATURES, unit_doubts
from .gas import Gas
from .rows import Row


def analyse(gas: Gas) -> Results:
    """Return the results at every temperature of the gas."""
    parameters = gas.parameters
    plan = gas.solver.plan
    centre = plan.survey.mode.energy if parameters.atoms else gas.solver.stages.mode.energy
    omega = centre + plan.window / 4 * np.linspace(-1, 1, 512)
    rows = gas.rows(omega)

    found = {name: np.array([row.values[name] for row in rows]) for name in rows[0].values}
    hertz = plan.units.energy_hz
    per_second = plan.units.rate_per_s
    for name in ("pole", "fit_r", "fit_r_error"):
        found[f"frequency_{name}_hz"] = hertz * found[f"energy_{name}"]
        found[f"damping_{name}_per_s"] = per_second * found[f"damping_{name}"]
    columns = {name: found[name] for name in COLUMN_UNITS if name in found}
    miscount = np.abs(columns["atoms"] / parameters.atoms - 1).max() if parameters.atoms else 0.0
    unsettled = [f"n0 did not settle, and the count misses atoms by up to {miscount:.2%}"] * bool(
        miscount > 2 * MISCOUNT
    )
    if parameters.atoms:  # which the count meets to its tolerance
        critical = plan.scales.trap.critical_energy(parameters.atoms) * plan.units.energy_nk
        columns["atoms"][:], columns["reduced_temperature"] = parameters.atoms, columns["temperature_nk"] / critical
    for name in TEMPERATURES:  # as they were asked for, free of rounding
        columns[name] = np.array(getattr(parameters, name) or columns[name].round(12))

    label = rows[int(np.argmin(columns["temperature_nk"]))].solver.stages.mode.label
    doubts = [
        f"at t = {', '.join(f'{t:.3g}' for t in columns['reduced_temperature'][places])}: {doubt}" if places else doubt
        for doubt, places in _gather_doubts(rows, label).items()
    ]
    notes = (*unit_doubts(parameters), *plan.notes, *unsettled, *doubts)
    settings = {"e_cut": plan.e_cut, "e_margin": plan.e_margin, **asdict(plan.units)}
    del settings["anisotropy"]  # the parameters have it, and every file has the same settings
    columns = with_derived(columns, settings, plan.n0)
    sigma, gain = np.array([row.spectra for row in rows]).swapaxes(0, 1)
    with np.errstate(invalid="ignore"):  # beyond a row's window
        g = 1 / (omega + 1j * plan.gamma - columns["epsilon"][:, None] - sigma)
    spectra = {"sigma": sigma, "g": g, "r": g * gain, "omega": omega}
    return Results(parameters, settings, columns, spectra, notes, package_versions(), plan.method.name, label[:])


def _gather_doubts(rows: Sequence[Row], label: Label) -> dict[str, list[int]]:
    """Return each doubt once, with the rows at which it holds. One about the setup of all rows has none."""
    everywhere = [doubt for doubt in rows[0].setup_doubts if all(doubt in row.setup_doubts for row in rows)]
    where = defaultdict(list)
    for i, row in enumerate(rows):
        for doubt in [*row.doubts_beside(label), *(doubt for doubt in row.setup_doubts if doubt not in everywhere)]:
            where[doubt].append(i)
    return where | {doubt: [] for doubt in everywhere}
