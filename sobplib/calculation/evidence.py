"""What a calculation can see of its own error: how its results move with the split, and how its orbits scatter."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np

from ..equilibrium.split import Split
from ..numerics.arrays import Array
from ..response.error_bars import Evidence, FitEvidence
from ..response.fits import RingDown, find_pole, ring_down_gamma
from ..response.resolvent import Line
from ..self_energy.orbits.sums import orbit_noise, scatter_weights, weighted_noise
from ..self_energy.terms import Terms
from .solver import Solver

_BLURRING = 0.1  # of the mode's frequency: the collision rate at which half of the levels' structure counts as lost


def _with_orbits(solver: Solver, line: Line, fraction: float = 1.0) -> Terms:
    """Return the line's terms by the method hybrid, if the orbits take over at this fraction of the cutoff."""
    split = Split(fraction * solver.plan.e_cut, smooth=True)
    if split == solver.split:
        return line._terms
    terms = solver.terms(line._kt, split)
    if not solver.plan.method.is_turned:
        terms += solver.turning.at(line._kt)
    return terms + line.collisions._terms if line.collisions else terms


def _scatter_weights(solver: Solver, line: Line) -> Array:
    """Return the weights with which the scatter of the orbits enters a line. Fast collisions take theirs out."""
    weights = scatter_weights(solver.stages.orbit_sums, line._kt, solver.plan.n0)
    return weights + line.collisions._scatter_weights if line.collisions else weights


def _of_collisions(solver: Solver, line: Line, omega: Array, gamma: float) -> tuple[Array, Array]:
    """Return two doubts about the collisions' force, and its deviations by noise, each as ``[kind, input, omega]``.

    The first doubt is what the highest trial functions do. The second is all that the summed modes add to the orbits.
    That part gets no collisions, so it is in doubt once their rate is a good share of the mode's frequency.
    """
    if not (line.collisions and solver.plan.collisions):
        return np.zeros((2, 2, len(omega))), np.zeros((0, 2, len(omega)))
    collisions = line.collisions
    free = np.zeros((2, len(omega)))
    if solver.plan.method.has_modes:
        rate = np.interp(solver.plan.collisions.e_cut, collisions.energies, collisions.rates)
        summed = _with_orbits(solver, line)
        classical = solver.orbits_alone.at(line._kt) + collisions._terms
        free = summed.on_grid(omega, gamma, (0,)) - classical.on_grid(omega, gamma, (0,))
        free *= rate / (rate + _BLURRING * line.mode.energy)
    return np.array([collisions._rough(omega, gamma), free]), collisions._deviations(omega, gamma)


def _vacuum(solver: Solver) -> float:
    """Return eps_p sqrt(n a^3), the scale of the shift at T = 0."""
    plan = solver.plan
    density = solver.stages.condensate.peak_density
    return solver.stages.mode.energy * abs(plan.units.g / (4 * np.pi)) ** 1.5 * np.sqrt(density) / plan.n0


def pole_evidence(solver: Solver, line: Line, energy: float) -> Evidence:
    """Return how Sigma at ``energy`` moves when the split does, and how much the orbits scatter."""
    plan = solver.plan
    centre = line.mode.energy
    window = solver.plan.orbits.window
    gamma = max(plan.gamma, plan.orbits.finest_gamma)
    step = min(gamma / 2, window / 8)
    omega = np.clip(energy, centre - window + 2 * step, centre + window - 2 * step)
    terms = _with_orbits(solver, line)
    lower = _with_orbits(solver, line, 0.5)
    smooth, halved = (complex(each.at(np.array(omega), gamma, (0, 0))) / plan.n0 for each in (terms, lower))
    below, sigma, above = line.self_energy(omega + step * np.array([-1, 0, 1]), gamma)
    offset = 0j
    if not solver.split.smooth:
        ours = find_pole(line, gamma)
        theirs = find_pole(replace(line, _terms=terms, window=window), gamma)
        offset = complex(theirs.energy - ours.energy, theirs.damping - ours.damping)
    unsure, deviations = (each[:, 0, 0] / plan.n0 for each in _of_collisions(solver, line, np.array([omega]), gamma))
    orbits = orbit_noise(solver.stages.orbit_sums, _scatter_weights(solver, line), omega, gamma) / plan.n0
    noise = np.concatenate([orbits, deviations])
    return Evidence(
        sigma=sigma,
        slope=(above - below) / (2 * step),
        offset=offset if np.isfinite(offset) else smooth - sigma,
        halving=halved - smooth,
        noise=complex(np.linalg.norm(noise.real), np.linalg.norm(noise.imag)),
        vacuum=_vacuum(solver),
        gamma=plan.gamma,
        trials=unsure[0],
        levels=unsure[1],
    )


def fit_evidence(solver: Solver, lines: Sequence[Line], poles: Array) -> FitEvidence:
    """Return how the ``poles`` that were fitted to R answer each doubt about the force on the mode."""
    plan = solver.plan
    stages = solver.stages
    window = solver.plan.orbits.window
    # The signal is the same along any gamma that is not large. The fit's own shares its sums over resonances, so
    # take that unless the orbits are far from resolving it.
    gamma = max(ring_down_gamma(plan.gamma, plan.t_obs), plan.orbits.finest_gamma / 1.5)
    ring_down = RingDown(lines[0], plan.t_drive, plan.t_obs, min(gamma, 3 / plan.t_obs))
    omega = ring_down.omega
    centre = stages.mode.energy
    sigma, g, r = np.stack([line._resolvents_on_grid(omega, ring_down.gamma) for line in lines], axis=1)
    to_r = ring_down.sensitivity(r, poles)
    near = omega if window >= plan.window else np.clip(omega, centre - window, centre + window)
    scales = np.array([[1], [stages.drive.amplitude]])

    def forces(terms: Iterable[Terms]) -> Array:
        """Return Sigma and Delta P/P_p0, as ``[temperature, 2, z]``."""
        return np.array([each.on_grid(near, gamma, (0,)) for each in terms]) / (lines[0]._n0 * scales)

    def moves_to(resolvents: Array) -> Array:
        """Return how far the fits to other resolvents lie from the ``poles``, as ``[temperature, 2]``."""
        fits = ring_down.fit_values(resolvents)
        return np.array([(fit.energy, fit.damping) for fit in fits]) - np.column_stack([poles.real, -poles.imag])

    # R = (1 + Delta P/P_p0)/(z - eps_p - Sigma)
    to_forces = to_r[:, :, None] * np.stack([r * g, g], axis=1)[:, None]
    smooth, halved = (forces(_with_orbits(solver, line, fraction) for line in lines) for fraction in (1.0, 0.5))
    offset = np.zeros((len(lines), 2))
    if not solver.split.smooth:  # this change can be too large to take as linear
        change = smooth - forces(line._terms for line in lines)
        offset = moves_to((r / g + change[:, 1]) / (1 / g - change[:, 0]))
        offset = np.where(np.isnan(offset), np.einsum("tqiz,tiz->tq", to_forces, change).real, offset)
    ends = np.clip(np.outer([-4, 4], omega - centre) / plan.window - 3, 0, 1) ** 2
    lone = np.nan_to_num(np.abs(moves_to(1 / (ring_down.z - poles[:, None]))))
    kernels = to_forces / (plan.n0 * scales)
    weights = np.array([_scatter_weights(solver, line) for line in lines])
    noises = [weighted_noise(stages.orbit_sums, weights, kernels, near + 1j * gamma)]
    moves = [
        [np.einsum("qiz,kiz->kq", kernel, each) for each in _of_collisions(solver, line, near, gamma)]
        for line, kernel in zip(lines, kernels, strict=True)
    ]
    noises.append(np.array([np.linalg.norm(deviations.real, axis=0) for _, deviations in moves]))
    warmth = np.array([[line._kt] * 2 for line in lines]) / max(stages.condensate.lambda_0, plan.scales.trap.zero_point)
    return FitEvidence(
        offset=offset,
        halving=np.einsum("tqiz,tiz->tq", to_forces, halved - smooth),
        sigma=np.hypot(*(np.abs(np.einsum("tqz,tz->tq", to_r, x)) for x in (r * g * sigma, r - g))),
        vacuum=_vacuum(solver) * np.einsum("tqz,tz->tq", to_r, r * g),
        thermal=_vacuum(solver) * warmth,
        noise=np.linalg.norm(noises, axis=0),
        trials=np.array([unsure[0] for unsure, _ in moves]),
        levels=np.array([unsure[1] for unsure, _ in moves]),
        ends=np.abs(np.einsum("tqz,tz,sz->stq", to_r, r, ends)).sum(axis=0) + lone,
    )
