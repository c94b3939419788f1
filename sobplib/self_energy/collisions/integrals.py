"""The collision integrals at one temperature, as sums over a sample of collisions.

    (a|C|b) = (1/kT) integral over space of dW Delta a* Delta b

This is equation (3) of `boltzmann`. Delta adds what goes in and subtracts what comes out.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from ...equilibrium.waves import occupation, on_shell
from ...numerics.arrays import Array
from ..fields import Fields
from ..orbits.sampling import BATCHES, sobol_points
from .trials import OF_ENERGY, Places, Trials, energy_factors

_CELLS = 256  # of a table from which a distance or an energy is drawn


@dataclass(frozen=True, eq=False)
class Sample:
    """Collisions of one kind. Each stands for the ``weights`` dW/kT, in its volume.

    ``energies`` are ``[leg, collision]``, and ``momenta`` have their components first. The ``signs`` are 1 for a leg
    that goes in, and -1 for one that comes out.
    """

    weights: Array
    signs: Array
    energies: Array
    momenta: Array


def splitting_rate(energies: Array, mu: Array, potential: Array) -> Array:
    """Return dW/(U_0 dE_2 dE_3) without its occupations, for one quasiparticle into two. The legs come first.

        dW = U_0 mu v^2/(32 pi^3) (1 + N_1) N_2 N_3 (product of E/x) dE_2 dE_3
        v  = 3 s_1 s_2 s_3 + d_1 s_2 d_3 + d_1 d_2 s_3 - s_1 d_2 d_3

    This is the first of the two rates that follow equation (3) of `boltzmann`.
    """
    x, p = on_shell(energies, mu, potential)
    d = np.sqrt((x + mu) / energies)
    d_1, d_2, d_3 = d
    s_1, s_2, s_3 = 1 / d
    p_1, p_2, p_3 = p
    vertex = 3 * s_1 * s_2 * s_3 + d_1 * (s_2 * d_3 + d_2 * s_3) - s_1 * d_2 * d_3
    closes = (p_1 < p_2 + p_3) & (p_1 > np.abs(p_2 - p_3))
    return closes * mu * vertex**2 / (32 * np.pi**3) * np.prod(energies / x, axis=0)


def _draw(edges: Array, mass: Array, uniform: Array) -> tuple[Array, Array]:
    """Return values from cells with this relative ``mass``, and the inverse of their probability density."""
    cumulative = np.append(0, np.cumsum(mass / mass.sum() + 1e-12))
    cell = np.searchsorted(cumulative[1:-1], uniform)
    return np.interp(uniform, cumulative, edges), (np.diff(edges) / np.diff(cumulative))[cell]


def _axes(cosine: Array, turn: Array) -> Array:
    """Return a direction that is uniform if these two numbers are, and two more across it, as ``[axis, component]``."""
    up = 2 * cosine - 1
    c = np.cos(2 * np.pi * turn)
    s = np.sin(2 * np.pi * turn)
    level = np.sqrt(1 - up**2)
    return np.array([[level * c, level * s, up], [up * c, up * s, -level], [-s, c, 0 * c]])


def _triangle(total: Array, p: Array, axes: Array, turn: Array) -> list[Array]:
    """Return two momenta with the lengths ``p``, that add up to ``total`` along the first of the ``axes``."""
    along = (total**2 + p[0] ** 2 - p[1] ** 2) / (2 * total + 1e-300)
    across = np.sqrt(np.maximum(p[0] ** 2 - along**2, 0))
    first = along * axes[0] + across * (np.cos(2 * np.pi * turn) * axes[1] + np.sin(2 * np.pi * turn) * axes[2])
    return [first, total * axes[0] - first]


class Local(NamedTuple):
    """The gas where collisions are drawn. Its arrays have one entry for each, or are numbers if it is uniform.

    Attributes
    ----------
    mu, potential : as `on_shell` takes them.
    volume : that each collision stands for.
    kt, n0 : as `occupation` takes them.
    """

    mu: Any
    potential: Any
    volume: Any
    kt: float
    n0: float
    u_0: float

    @property
    def lowest(self) -> Array:
        """The lowest energy of a quasiparticle there."""
        return np.sqrt(np.maximum(np.maximum(self.potential + 2 * self.mu, 0) ** 2 - self.mu**2, 0))


def _shares(kt: float, uniform: Array) -> tuple[Array, Array]:
    """Return how far each of two quasiparticles lies above the lowest energy, and the area that they stand for."""
    edges = 40 * np.linspace(0, 1, _CELLS + 1) ** 3
    total, width = _draw(kt * edges, np.diff(edges**0.7) * np.exp(-edges[1:] / 3.5), uniform[0])
    angle = np.pi / 2 * (uniform[1] + 1e-12)
    return total * np.array([np.sin(angle), np.cos(angle)]) ** 2, np.pi / 2 * np.sin(2 * angle) * total * width


def one_into_two(uniform: Array, gas: Local) -> Sample:
    """Return the Landau and Beliaev processes of the cloud's own quasiparticles, from 11 uniform numbers for each."""
    mu, potential, volume, kt, n0, u_0 = gas
    shares, area = _shares(kt, uniform[:2])
    energies = np.vstack([2 * gas.lowest + shares.sum(axis=0), gas.lowest + shares]) + 1e-12 * kt
    filled = occupation(energies, kt, n0)
    _, p = on_shell(energies, mu, potential)
    axes = _axes(*uniform[4:6])
    rate = u_0 * splitting_rate(energies, mu, potential) * (1 + filled[0]) * filled[1] * filled[2]
    momenta = np.stack([p[0] * axes[0], *_triangle(p[0], p[1:], axes, uniform[8])], axis=1)
    return Sample(rate * volume * area / kt, np.array([1, -1, -1]), energies, momenta)


def two_into_two(uniform: Array, gas: Local) -> Sample:
    """Return the collisions between two quasiparticles.

        dW = U_0^2/(32 pi^5) N_1 N_2 (1 + N_3) (1 + N_4) (product of E/x) dE_1 dE_2 dE_3 dQ

    This is the second of the two rates that follow equation (3) of `boltzmann`.
    """
    mu, potential, volume, kt, n0, u_0 = gas
    shares, area = _shares(kt, uniform[:2])
    angle = np.pi / 2 * uniform[3]
    total = shares.sum(axis=0)
    energies = gas.lowest + np.vstack([shares, total * np.sin(angle) ** 2, total * np.cos(angle) ** 2]) + 1e-12 * kt
    x, p = on_shell(energies, mu, potential)
    filled = occupation(energies, kt, n0)
    least = np.abs(p[::2] - p[1::2]).max(axis=0)
    most = (p[::2] + p[1::2]).min(axis=0)
    span = np.maximum(most - least, 0)
    axes = _axes(*uniform[4:6])
    pairs = [_triangle(least + span * uniform[10], p[2 * i : 2 * i + 2], axes, uniform[8 + i]) for i in range(2)]
    rate = u_0**2 / (32 * np.pi**5) * np.prod(energies / x, axis=0)
    rate *= filled[0] * filled[1] * (1 + filled[2]) * (1 + filled[3])
    weights = rate * volume * area * np.pi / 2 * np.sin(2 * angle) * total * span / kt
    return Sample(weights, np.array([1, 1, -1, -1]), energies, np.stack([*pairs[0], *pairs[1]], axis=1))


def batches(seed: int, count: int) -> list[Array]:
    """Return independent batches of the uniform numbers for ``count`` collisions."""
    return [sobol_points(11, count, [seed, batch, 0, 2]) for batch in range(BATCHES)]


class Collider:
    """Draws batches of ``count`` collisions of each kind. The same numbers serve every temperature."""

    def __init__(self, fields: Fields, seed: int, count: int) -> None:
        self.fields = fields
        self.trials = Trials(fields.block)
        self._points = batches(seed, count)

    @cached_property
    def _condensate(self) -> tuple[Array, Array]:
        """Cells in the distance sqrt(2V), and a mass for each that follows the condensate but favours its edge."""
        fields = self.fields
        distance = np.sqrt(2 * np.maximum(fields.potential + fields.lambda_0, 0))
        mass = np.abs(fields.mesh.volumes) * np.sqrt(np.abs(fields.mu))
        mass, edges = np.histogram(distance, _CELLS // 8, weights=mass)
        return edges, mass

    def _places(self, edges: Array, mass: Array, uniform: Array) -> tuple[Places, Array]:
        """Return places, and the volume that each stands for."""
        distance, width = _draw(edges, mass, uniform[0])
        trap = self.fields.trap
        places = Places.at(self.fields, distance * _axes(*uniform[1:3])[0] / np.array(trap.along("xyz"))[:, None])
        return places, 4 * np.pi * distance**2 * width / (trap.product * len(distance))

    def samples(self, batch: int, kt: float, n0: float) -> list[tuple[Places, Sample]]:
        """Return both kinds and their places, in the gas whose condensate has ``n0`` atoms.

        Half of the collisions of two into two are drawn near the condensate, where they crowd.
        """
        uniform = self._points[batch]
        eigenvalue = max(self.fields.lambda_0, 0)
        edges = np.sqrt(2 * eigenvalue + 30 * kt) * np.linspace(0, 1, _CELLS + 1)
        beyond = np.maximum(edges[1:] ** 2 / 2 - eigenvalue, 0)
        masses = [np.diff(edges**3) * np.exp(-beyond / scale) for scale in (kt, kt / 6)]
        cloud = edges, np.sum([x / x.sum() for x in masses], axis=0)
        found = []
        for draw, region in [(one_into_two, self._condensate), (two_into_two, cloud)]:
            places, volume = self._places(*region, uniform[[2, 6, 7]])
            found.append(
                (places, draw(uniform, Local(places.mu, places.potential, volume, kt, n0, self.fields.g / n0)))
            )
        return found

    def matrix(self, samples: list[tuple[Places, Sample]], kt: float) -> Array:
        """Return C between the trial functions ``[of energy, on a shell]``, followed by the phase without its -i."""
        trials = self.trials
        size = OF_ENERGY * len(self.trials)
        index = np.arange(size).reshape(OF_ENERGY, -1)
        found = np.zeros((size + 1, size + 1))
        for places, sample in samples:
            roots = np.sqrt(sample.weights)
            values = np.empty((len(trials), *sample.energies.shape))
            trials.fill(values, self.fields, places, sample.momenta)
            factors = (energy_factors(sample.energies / kt) * sample.signs[:, None] * roots).transpose(2, 0, 1).copy()
            # The phase is the same for every leg, so only a change in their number changes it.
            phase = sample.signs.sum() * roots * places.phase / (places.mu + 1e-9 * self.fields.g)
            found[-1, -1] += phase @ phase
            for is_odd in (False, True):  # C does not mix them, since it is the same with time reversed
                chosen = trials.is_odd == is_odd
                changes = (factors @ values[chosen].T.copy()).reshape(len(roots), -1)
                rows = index[:, chosen].ravel()
                found[np.ix_(rows, rows)] += changes.T @ changes
                found[-1, rows] += (not is_odd) * phase @ changes
        found[:, -1] = found[-1]
        return found
