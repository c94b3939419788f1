"""What a calculation can see of its own error: how its results move with the split, and how its orbits scatter."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..numerics.arrays import Array
from ..self_energy.orbits.sums import OrbitSums, orbit_noise, weighted_noise
from ..self_energy.terms import BY_MODE, FORCE, SIGMA, Terms
from .error_bars import Convergence, FitConvergence
from .fits import RingDown, Times, find_pole, ring_down_gamma
from .resolvent import ModeResponse, resolvents

_BLURRING = 0.1  # of the mode's frequency: the collision rate at which half of the levels' structure counts as lost


@dataclass(frozen=True, eq=False)
class Variants:
    """A response, with its terms computed in other ways. How far they differ measures its error.

    Attributes
    ----------
    smooth, halved : the terms by the method hybrid, if the orbits take over at the cutoff, and at half of it. The
        first are the response's own, unless that has a sharp cutoff.
    classical : the terms by orbits alone, if the response sums over modes and has collisions.
    lowest_rate : the collision rate at the energy where those orbits begin.
    orbits, scatter_weights : the orbits' sums, and the weights with which their scatter enters.
    finest_gamma, window : what the orbits resolve.
    vacuum, warmth : eps_p sqrt(n a^3), which is the scale of the shift at T = 0; and kT/lambda_0.
    """

    response: ModeResponse
    smooth: Terms
    halved: Terms
    classical: Terms | None
    lowest_rate: float
    orbits: OrbitSums
    scatter_weights: Array
    finest_gamma: float
    window: float
    vacuum: float
    warmth: float

    @property
    def is_sharp(self) -> bool:
        """Whether the response has a sharp cutoff."""
        return self.smooth is not self.response.terms

    def of_collisions(self, omega: Array, gamma: float) -> tuple[Array, Array, Array]:
        """Return three errors of the collisions' force, as ``[..., input, omega]``.

        The first is what the highest trial functions do. The second is all that the summed modes add to the orbits.
        That part gets no collisions, so it is uncertain once their rate is a good share of the mode's frequency. The
        third is a list of deviations by noise.
        """
        colliding = self.response.colliding
        levels = np.zeros((2, len(omega)))
        if not colliding:
            return levels, levels, levels[None]
        if self.classical:
            levels = self.smooth.on_grid(omega, gamma, (FORCE,)) - self.classical.on_grid(omega, gamma, (FORCE,))
            levels *= self.lowest_rate / (self.lowest_rate + _BLURRING * self.response.mode.energy)
        return colliding.rough(omega, gamma), levels, colliding.deviations(omega, gamma)


def pole_convergence(variants: Variants, energy: float) -> Convergence:
    """Return how Sigma at ``energy`` moves when the split does, and how much the orbits scatter."""
    response = variants.response
    n0 = response.n0
    gamma = max(response.gamma, variants.finest_gamma)
    step = min(gamma / 2, variants.window / 8)
    reach = variants.window - 2 * step
    omega = np.clip(energy, response.mode.energy - reach, response.mode.energy + reach)
    below, sigma, above = response.self_energy(omega + step * np.array([-1, 0, 1]), gamma)
    smooth, halved = (
        complex(each.at(np.array(omega), gamma, SIGMA)) / n0 for each in (variants.smooth, variants.halved)
    )
    offset = 0j
    if variants.is_sharp:
        ours = find_pole(response, gamma)
        theirs = find_pole(replace(response, terms=variants.smooth, window=variants.window), gamma)
        offset = complex(theirs.energy - ours.energy, theirs.damping - ours.damping)
    trials, levels, deviations = (
        each[..., BY_MODE, 0] / n0 for each in variants.of_collisions(np.array([omega]), gamma)
    )
    noise = np.append(orbit_noise(variants.orbits, variants.scatter_weights, omega, gamma) / n0, deviations)
    return Convergence(
        sigma=sigma,
        slope=(above - below) / (2 * step),
        offset=offset if np.isfinite(offset) else smooth - sigma,
        halving=halved - smooth,
        noise=complex(np.linalg.norm(noise.real), np.linalg.norm(noise.imag)),
        vacuum=variants.vacuum,
        gamma=response.gamma,
        trials=complex(trials),
        levels=complex(levels),
    )


def fit_convergence(variants: Sequence[Variants], times: Times, poles: Array) -> FitConvergence:
    """Return how the ``poles`` that were fitted to R move with each error of the force on the mode.

    The variants are those of one condensate at several temperatures. In the sums below, t is the temperature, q the
    fit's energy or damping, i the input, and z the frequency.
    """
    shared = variants[0]
    first = shared.response
    centre = first.mode.energy
    # The signal is the same along any gamma that is not large. The fit's own shares its sums over resonances, so
    # take that unless the orbits are far from resolving it.
    gamma = max(ring_down_gamma(first.gamma, times.end), shared.finest_gamma / 1.5)
    ring_down = RingDown(first, times, min(gamma, 3 / times.end))
    omega = ring_down.omega
    near = omega if shared.window >= first.window else np.clip(omega, centre - shared.window, centre + shared.window)
    own = np.stack([each.response.on_grid(omega, ring_down.gamma) for each in variants], axis=1)
    g, r = resolvents(ring_down.z, centre, *own)
    to_r = ring_down.sensitivity(r, poles)
    kernels = np.einsum("tqz,itz->tqiz", to_r, first.over_atoms(np.array([r * g, g])))  # dR = R G dSigma + G dP/P_p0

    def forces(terms: list[Terms]) -> Array:
        return np.array([each.on_grid(near, gamma, (FORCE,)) for each in terms])

    def linear(changes: Array) -> Array:
        """Return how far the fits move with small changes ``[t, ..., i, z]`` of the force."""
        return np.einsum("tqiz,t...iz->...tq", kernels, changes)

    def refitted(values: Array) -> Array:
        """Return how far the fits to other resolvents lie from the ``poles``."""
        fits = ring_down.fit_values(values)
        return np.array([(fit.energy, fit.damping) for fit in fits]) - np.column_stack([poles.real, -poles.imag])

    smooth = forces([each.smooth for each in variants])
    offset = np.zeros((len(variants), 2))
    if shared.is_sharp:  # this change can be too large to take as linear
        change = smooth - forces([each.response.terms for each in variants])
        offset = refitted(resolvents(ring_down.z, centre, *own + first.over_atoms(change.swapaxes(0, 1))).r)
        offset = np.where(np.isnan(offset), linear(change).real, offset)
    of_collisions = zip(*(each.of_collisions(near, gamma) for each in variants), strict=True)
    trials, levels, deviations = (linear(np.array(each)) for each in of_collisions)
    weights = np.array([each.scatter_weights for each in variants])
    of_orbits = weighted_noise(shared.orbits, weights, kernels, near + 1j * gamma)
    ends = np.clip(np.outer([-4, 4], omega - centre) / first.window - 3, 0, 1) ** 2
    lone = np.nan_to_num(np.abs(refitted(1 / (ring_down.z - poles[:, None]))))
    sigma, _ = own
    return FitConvergence(
        offset=offset,
        halving=linear(forces([each.halved for each in variants]) - smooth),
        sigma=np.hypot(*(np.abs(np.einsum("tqz,tz->tq", to_r, x)) for x in (r * g * sigma, r - g))),
        vacuum=shared.vacuum * np.einsum("tqz,tz->tq", to_r, r * g),
        thermal=shared.vacuum * np.array([[each.warmth] * 2 for each in variants]),
        noise=np.hypot(of_orbits, np.linalg.norm(deviations.real, axis=0)),
        trials=trials,
        levels=levels,
        ends=np.abs(np.einsum("tqz,tz,sz->stq", to_r, r, ends)).sum(axis=0) + lone,
    )
