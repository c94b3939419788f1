"""What a calculation can see of its own error: how its results move with the split, and how its orbits scatter."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np

from ..physics.arrays import Array
from ..physics.fits import RingDown, find_pole, ring_down_gamma
from ..physics.orbits.sums import OrbitSums, orbit_noise, scatter_weights, weighted_noise
from ..physics.response import Line
from ..physics.split import Split
from ..physics.terms import Terms
from .error_bars import Evidence, FitEvidence
from .solver import Solver


def _with_orbits(solver: Solver, line: Line, fraction: float = 1.0) -> Terms:
    """Return the line's terms if the orbits take over at this fraction of the cutoff."""
    split = Split(fraction * solver.plan.e_cut, smooth=True)
    if split == solver.split:
        return line._terms
    terms = solver.terms(line._kt, split)
    return terms + line.collisions._terms if line.collisions else terms


def _noisy_sums(solver: Solver, lines: Sequence[Line]) -> list[tuple[OrbitSums, Array]]:
    """Return each table of orbits that enters, with the weights of its scatter for each line."""
    sums, free_flight = solver.stages.orbit_sums, solver.free_flight
    weights = np.array([scatter_weights(sums, line._kt, solver.plan.n0) for line in lines])
    if not free_flight:
        return [(sums, weights)]
    removed = np.array([line.collisions._scatter_weights for line in lines if line.collisions])
    return [(sums, weights + removed)] if free_flight is sums else [(sums, weights), (free_flight, removed)]


def _of_collisions(solver: Solver, line: Line, omega: Array, gamma: float) -> tuple[Array, Array]:
    """Return the errors of the collisions' force, and its deviations by noise, each as ``[kind, input, omega]``."""
    if not (line.collisions and solver.plan.collisions):
        return np.zeros((0, 2, len(omega))), np.zeros((0, 2, len(omega)))
    unsure = solver.plan.collisions.share * line.collisions._terms.on_grid(omega, gamma, (0,))
    return np.array([line.collisions._rough(omega, gamma), unsure]), line.collisions._deviations(omega, gamma)


def _vacuum(solver: Solver) -> float:
    """Return eps_p sqrt(n a^3), the scale of the shift at T = 0."""
    plan, density = solver.plan, solver.stages.condensate.peak_density
    return solver.stages.mode.energy * abs(plan.units.g / (4 * np.pi)) ** 1.5 * np.sqrt(density) / plan.n0


def pole_evidence(solver: Solver, line: Line, energy: float) -> Evidence:
    """Return how Sigma at ``energy`` moves when the split does, and how much the orbits scatter."""
    plan, centre, window = solver.plan, line.mode.energy, solver.plan.orbits.window
    gamma = max(plan.gamma, plan.orbits.finest_gamma)
    step = min(gamma / 2, window / 8)
    omega = np.clip(energy, centre - window + 2 * step, centre + window - 2 * step)
    terms, lower = _with_orbits(solver, line), _with_orbits(solver, line, 0.5)
    smooth, halved = (complex(each.at(np.array(omega), gamma, (0, 0))) / plan.n0 for each in (terms, lower))
    below, sigma, above = line.self_energy(omega + step * np.array([-1, 0, 1]), gamma)
    offset = 0j
    if not solver.split.smooth:
        ours, theirs = find_pole(line, gamma), find_pole(replace(line, _terms=terms, window=window), gamma)
        offset = complex(theirs.energy - ours.energy, theirs.damping - ours.damping)
    unsure, deviations = (each[:, 0, 0] / plan.n0 for each in _of_collisions(solver, line, np.array([omega]), gamma))
    orbits = [orbit_noise(sums, weights[0], omega, gamma) / plan.n0 for sums, weights in _noisy_sums(solver, [line])]
    noise = np.concatenate([*orbits, deviations])
    return Evidence(
        sigma=sigma,
        slope=(above - below) / (2 * step),
        offset=offset if np.isfinite(offset) else smooth - sigma,
        halving=halved - smooth,
        noise=complex(np.linalg.norm(noise.real), np.linalg.norm(noise.imag)),
        vacuum=_vacuum(solver),
        gamma=plan.gamma,
        collisions=float(np.linalg.norm(unsure)),
    )


def fit_evidence(solver: Solver, lines: Sequence[Line], poles: Array) -> FitEvidence:
    """Return how the ``poles`` that were fitted to R answer each doubt about the force on the mode."""
    plan, stages, window = solver.plan, solver.stages, solver.plan.orbits.window
    # The signal is the same along any gamma that is not large. The fit's own shares its sums over resonances, so
    # take that unless the orbits are far from resolving it.
    gamma = max(ring_down_gamma(plan.gamma, plan.t_obs), plan.orbits.finest_gamma / 1.5)
    ring_down = RingDown(lines[0], plan.t_drive, plan.t_obs, min(gamma, 3 / plan.t_obs))
    omega, centre = ring_down.omega, stages.mode.energy
    sigma, g, r = np.stack([line._resolvents_on_grid(omega, ring_down.gamma) for line in lines], axis=1)
    to_r = ring_down.sensitivity(r, poles)
    near = omega if window >= plan.window else np.clip(omega, centre - window, centre + window)
    scales = np.array([[1], [stages.drive.amplitude]])

    def forces(terms: Iterable[Terms]) -> Array:
        """Return Sigma and Delta P/P_p0, as ``[temperature, 2, z]``."""
        return np.array([each.on_grid(near, gamma, (0,)) for each in terms]) / (lines[0]._n0 * scales)

    # R = (1 + Delta P/P_p0)/(z - eps_p - Sigma)
    to_forces = to_r[:, :, None] * np.stack([r * g, g], axis=1)[:, None]
    smooth, halved = (forces(_with_orbits(solver, line, fraction) for line in lines) for fraction in (1.0, 0.5))
    offset = np.zeros((len(lines), 2))
    if not solver.split.smooth:  # this change can be too large to take as linear
        change = smooth - forces(line._terms for line in lines)
        fits = ring_down.fit_values((r / g + change[:, 1]) / (1 / g - change[:, 0]))
        offset = np.array([(fit.energy, fit.damping) for fit in fits]) - np.column_stack([poles.real, -poles.imag])
        offset = np.where(np.isnan(offset), np.einsum("tqiz,tiz->tq", to_forces, change).real, offset)
    ends = np.clip(np.outer([-4, 4], omega - centre) / plan.window - 3, 0, 1) ** 2
    kernels = to_forces / (plan.n0 * scales)
    noises = [weighted_noise(*each, kernels, near + 1j * gamma) for each in _noisy_sums(solver, lines)]
    moves = [
        [np.einsum("qiz,kiz->kq", kernel, each) for each in _of_collisions(solver, line, near, gamma)]
        for line, kernel in zip(lines, kernels, strict=True)
    ]
    noises.append(np.array([np.linalg.norm(deviations.real, axis=0) for _, deviations in moves]))
    return FitEvidence(
        offset=offset,
        halving=np.einsum("tqiz,tiz->tq", to_forces, halved - smooth),
        sigma=np.hypot(*(np.abs(np.einsum("tqz,tz->tq", to_r, x)) for x in (r * g * sigma, r - g))),
        vacuum=_vacuum(solver) * np.einsum("tqz,tz->tq", to_r, r * g),
        noise=np.linalg.norm(noises, axis=0),
        collisions=np.array([np.linalg.norm(unsure, axis=0) for unsure, _ in moves]),
        ends=np.abs(np.einsum("tqz,tz,sz->stq", to_r, r, ends)).sum(axis=0),
    )
