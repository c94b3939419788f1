"""The modes above the cutoff, as plane waves in the local mean field mu = g phi^2.

    eps^2 = eta^2 - mu^2,    eta = k^2/2 + V - lambda_0 + 2 mu

This is equation (27) of `derivation`. The code calls eta the Hartree-Fock energy.
"""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from ..bogoliubov.condensate import Condensate
from ..bogoliubov.quasiparticles import Mode
from ..numerics.arrays import Array
from ..numerics.interpolation import gauss_panels
from .split import Split
from .waves import fluctuation, occupation, on_shell

_TICKS = 96  # of a table over the mean field and the potential


def _half_line(first: float, panels: int, order: int) -> tuple[Array, Array]:
    """Return Gauss points and weights on (0, inf): panels that double, then a tail in 1/x."""
    edges = np.append(0, first * 2.0 ** np.arange(panels))
    points, weights = gauss_panels(edges, order)
    x, w = gauss_panels(np.array([0, 1]), order)
    return np.append(points, edges[-1] / x), np.append(weights, edges[-1] * w / x**2)


def tail_states(condensate: Condensate, split: Split) -> tuple[Array, Array, float]:
    """Count the atoms that the sums leave out, over the whole trap.

    Returns
    -------
    energies, atoms_per_quantum, depletion
        The count is ``atoms_per_quantum @ N(energies) + depletion``. The bare trap's share is
        analytic, so the grid only has to hold the change that the condensate makes.
    """
    k_cut = np.sqrt(2 * split.e_cut)
    excess, weights = _half_line(k_cut / 8, 12, 8)
    energies = (k_cut + excess) ** 2 / 2
    weights = weights * (k_cut + excess)
    if split.smooth:
        band, widths = gauss_panels(split.e_cut * np.array([0.5, 1]), 8)
        energies = np.append(band, energies)
        weights = np.append(widths * split.share(band), weights)
    near = condensate.phi**2 > 1e-12 * condensate.peak_density
    volume = condensate.grid.weights[near] / (2 * np.pi**2)
    mean_field, potential = (x[near] for x in _local_fields(condensate))
    states = np.array(condensate.trap.states(np.maximum(energies + condensate.lambda_0, 0)))
    depletion = 0.0
    for i, energy in enumerate(energies):
        hartree_fock, k = on_shell(energy, mean_field, potential)
        states[i] += volume @ (k - on_shell(energy, 0.0, potential)[1])
        depletion += weights[i] * volume @ (k * mean_field**2 / (2 * hartree_fock * (hartree_fock + energy)))
    return energies, weights * states, depletion


@dataclass(frozen=True)
class _Waves:
    """The waves above the cutoff at some points of the grid, as arrays ``[point, k]``."""

    mean_field: Array
    k: Array
    measure: Array  # d^3k/(2 pi)^3
    hartree_fock: Array
    energy: Array
    edge: Array  # (k_0 - k_c)/(2 pi^2), the renormalisation between the local and the bare cutoff
    share: Array

    def densities(self, kt: float, n0: float) -> tuple[Array, Array]:
        """Return the density and the anomalous average at each point.

            n = integral over k of [(N + 1/2) eta/eps - 1/2]
            m = mu {integral over k of [1/k^2 - (N + 1/2)/eps] + (k_0 - k_c)/(2 pi^2)}

        This is equation (28) of `derivation`.
        """
        half_filled = occupation(self.energy, kt, n0) + 0.5
        density = np.sum(self.measure * self.share * (half_filled * self.hartree_fock / self.energy - 0.5), axis=1)
        pairs = np.sum(self.measure * (1 / self.k**2 - self.share * half_filled / self.energy), axis=1)
        return density, self.mean_field[:, 0] * (pairs + self.edge)


def _local_fields(condensate: Condensate) -> tuple[Array, Array]:
    return condensate.mean_field, condensate.grid.potential - condensate.lambda_0


def _waves(mean_field: Array, potential: Array, split: Split) -> _Waves:
    mean_field = mean_field.reshape(-1, 1)
    potential = potential.reshape(-1, 1)
    k_first = on_shell(split.e_cut, mean_field, potential)[1]
    excess, weights = _half_line(np.sqrt(2 * split.e_cut) / 8, 12 if split.smooth else 8, 6)
    k = k_first + excess
    weights = weights + 0 * k_first
    if split.smooth:  # one more panel, for the octave in which the share rises
        k_full = k_first
        k_first = on_shell(split.e_cut / 2, mean_field, potential)[1]
        x, w = gauss_panels(np.array([0, 1]), 6)
        width = k_full - k_first + 1e-12
        k = np.hstack([k_first + width * x, k])
        weights = np.hstack([width * w, weights])
    hartree_fock = k**2 / 2 + potential + 2 * mean_field
    energy = np.sqrt(hartree_fock**2 - mean_field**2)
    edge = (k_first[:, 0] - split.k_c) / (2 * np.pi**2)
    return _Waves(mean_field, k, weights * k**2 / (2 * np.pi**2), hartree_fock, energy, edge, split.share(energy))


def tail_densities(condensate: Condensate, split: Split, kt: float, n0: float, where: Array | None = None) -> Array:
    """Return what the sums leave out of the density and of the anomalous average, at all points or ``where``."""
    mean_field, potential = (x if where is None else x[where] for x in _local_fields(condensate))
    if not condensate.symmetry.is_bulky:
        return np.reshape(_waves(mean_field, potential, split).densities(kt, n0), (2, *potential.shape))
    from scipy.ndimage import map_coordinates  # it takes a while to load

    # A grid in three dimensions has too many points. But only two numbers matter at each, so tabulate over those.
    scale = split.e_cut / 4
    places = np.arcsinh(np.array([mean_field, potential + mean_field]) / scale)
    ticks = [np.linspace(each.min(), each.max() + 1e-9, _TICKS) for each in places]
    means, totals = scale * np.sinh(np.meshgrid(*ticks, indexing="ij"))
    density, pairs = _waves(means, totals - means, split).densities(kt, n0)
    places = [(each - along[0]) / (along[1] - along[0]) for each, along in zip(places, ticks, strict=True)]
    return np.array(
        [map_coordinates(x.reshape(means.shape), places, order=1, mode="nearest") for x in (density, pairs)]
    )


@lru_cache(maxsize=4)
def _whole_cloud(condensate: Condensate, hottest: float) -> tuple[Array, ...]:
    """Return energies, and the integrals of n, n phi^2 and n^2 as forms in their occupations, followed by a 1."""
    radius = np.sqrt(2 * max(condensate.lambda_0, condensate.trap.middle))
    r, widths = gauss_panels(np.append(0, np.geomspace(0.7 * radius, np.sqrt(radius**2 + 30 * hottest), 14)), 4)
    phi, potential, volumes = (x.reshape(-1, 1) for x in condensate.basis.sample(condensate.coefficients, r, widths))
    phi_squared = phi**2
    mean_field = condensate.g * phi**2
    potential = potential - condensate.lambda_0
    split = Split(condensate.trap.softest, smooth=True)
    edges = split.e_cut * 2 ** np.arange(-1, np.log2(64 * hottest / split.e_cut))
    energies, weights = gauss_panels(edges, 8)
    hartree_fock, k = on_shell(energies, mean_field, potential)
    states = k * weights * split.share(energies) / (2 * np.pi**2)
    vacuum = np.sum(states * (1 - energies / hartree_fock), axis=1) / 2
    vacuum += mean_field[:, 0] ** 2 / (2 * np.pi**2 * np.sqrt(2 * edges[-1]))  # from all higher energies
    density = np.column_stack([states, vacuum])
    weighted = density.T * volumes.ravel()
    return energies, weighted.sum(axis=1), weighted @ phi_squared.ravel(), weighted @ density


def collision_rate(condensate: Condensate, kt: float, n0: float) -> float:
    """Return 8 pi a^2 times the mean relative speed, times the whole density averaged over the cloud.

    The cloud is taken as waves throughout, on a grid of about its own size, so every method gets the same rate.
    """
    if not (kt and condensate.g):
        return 0.0
    spacings = condensate.trap.softest + condensate.trap.stiffest
    unit = condensate.trap.middle
    hottest = unit * 4.0 ** math.ceil(math.log((kt + spacings + abs(condensate.lambda_0)) / unit, 4))
    energies, atoms, with_condensate, with_cloud = _whole_cloud(condensate, hottest)
    filled = np.append(occupation(energies, kt, n0), 1)
    met = (n0 * with_condensate + filled @ with_cloud) @ filled / (atoms @ filled)
    return float(8 * np.pi * (condensate.g / (4 * np.pi * n0)) ** 2 * 4 * np.sqrt(kt / np.pi) * met)


def tail_shift(condensate: Condensate, mode: Mode, cutoff: float, kt: float, n0: float) -> float:
    """Return what the pairs above the cutoff add to the dynamic shift, taken at zero frequency.

        N_0 Delta E_sc = integral over space of {K (k_0 - k_c)/(2 pi^2)
            + integral over k of [h_L^2 dN/deps - (N + 1/2) (h_+^2 + h_-^2)/(2 eps) + K/k^2]}

    This is equation (30) of `derivation`, with the vertices and the counter-term K of equation (29) of `derivation`.
    """
    grid = condensate.grid
    near = condensate.phi**2 > 1e-12 * condensate.peak_density
    mean_field, potential = _local_fields(condensate)
    waves = _waves(mean_field[near], potential[near], Split(cutoff))
    coupling = condensate.g * condensate.phi / 2
    s, d = ((coupling * grid.field(mode.basis, x))[near][:, None] for x in (mode.s, mode.d))
    s_squared = (waves.hartree_fock - waves.mean_field) / waves.energy
    d_squared = (waves.hartree_fock + waves.mean_field) / waves.energy
    filled = occupation(waves.energy, kt, n0)
    landau = -fluctuation(waves.energy, kt, n0) * (s * (3 * s_squared + d_squared)) ** 2
    beliaev = (filled + 0.5) * ((s * (3 * s_squared - d_squared)) ** 2 + 4 * d**2) / waves.energy
    counterterm = 4 * (s**2 + d**2)
    local = np.sum(waves.measure * (landau - beliaev + counterterm / waves.k**2), axis=1)
    return float(grid.weights[near] @ (local + counterterm[:, 0] * waves.edge)) / n0
