"""The thermal cloud in equilibrium, and how it deforms the condensate."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from scipy.optimize import brentq

from ..bogoliubov.condensate import Condensate, compliance
from ..bogoliubov.quasiparticles import Block, condensate_overlap
from ..numerics.arrays import Array, single
from ..numerics.interpolation import ORDER, octave_nodes, octave_weights
from ..trap.harmonic import Trap
from .semiclassical import tail_densities, tail_states
from .split import Split
from .waves import occupation

_BATCH = 64  # modes on the grid at once


@dataclass(frozen=True, eq=False)
class CloudSums:
    """The temperature-free sums over all modes up to ``e_cut``.

    ``fields`` holds the sums of u^2, v^2 and u v as ``[octave, node, field, *grid]``.
    """

    e_cut: float
    fields: Array

    @property
    def energies(self) -> Array:
        """The energy of each ``[octave, node]``."""
        return octave_nodes(self.e_cut, len(self.fields))


def sum_fields(condensate: Condensate, blocks: Iterable[Block], e_cut: float, octaves: int) -> Array:
    """Return the share of these blocks, with both signs of m, in `CloudSums.fields`."""
    grid = condensate.grid
    fields = np.zeros((octaves, ORDER, 3, grid.weights.size))
    for block in (block.below(e_cut) for block in blocks):
        if not block.energies.size:
            continue
        tables = tuple(map(single, grid.tables(block.basis)))  # type: ignore[arg-type]
        octave, weights = octave_weights(block.energies, e_cut, octaves)
        weights = (block.basis._block.copies / 4 * weights).astype(np.float32)
        for j in np.unique(octave):
            (members,) = np.nonzero(octave == j)
            for start in members[::_BATCH]:
                batch = slice(start, min(start + _BATCH, members[-1] + 1))
                s = block.s[:, batch]
                d = block.d[:, batch]
                u, v = (block.basis.expand(x, tables).reshape(-1, s.shape[1]) for x in (s + d, s - d))
                for i, (x, y) in enumerate([(u, u), (v, v), (u, v)]):
                    fields[j, :, i] += ((x * y) @ weights[batch]).T
    return fields.reshape(octaves, ORDER, 3, *grid.weights.shape)


def no_modes(condensate: Condensate, e_cut: float) -> CloudSums:
    """Return sums that hold nothing."""
    return CloudSums(e_cut, np.zeros((0, ORDER, 3, *condensate.phi.shape)))


@dataclass(frozen=True, eq=False)
class Census:
    """The atoms outside the condensate, over the whole trap: ``atoms_per_quantum @ N(energies) + depletion``."""

    trap: Trap
    energies: Array
    atoms_per_quantum: Array
    depletion: float

    def atoms(self, kt: float, n0: float) -> float:
        """Return N, the atoms in the condensate and the whole cloud."""
        return n0 + self.depletion + float(self.atoms_per_quantum @ occupation(self.energies, kt, n0))

    def reduced_temperature(self, kt: float, n0: float) -> float:
        """Return t, the temperature over that of ideal-gas condensation."""
        return kt / self.trap.critical_energy(self.atoms(kt, n0))

    def thermal_energy(self, t: float, n0: float) -> float:
        """Return the kT at which the reduced temperature is ``t``, or infinity if there is none."""
        upper = (self.trap.product * n0) ** (1 / 3)
        while self.reduced_temperature(upper, n0) < t:
            upper *= 2
            if upper > self.energies.max() / 1600:  # where the last panel of the quadrature begins
                return np.inf
        return brentq(lambda kt: self.reduced_temperature(kt, n0) - t, 0, upper, xtol=1e-13)


def take_census(condensate: Condensate, sums: CloudSums, split: Split) -> Census:
    """Count the summed modes, and semi-classically the rest."""
    weights = condensate.grid.weights
    norms = np.tensordot(sums.fields, weights, weights.ndim) * (1 - split.share(sums.energies))[..., None]
    energies, per_quantum, depletion = tail_states(condensate, split)
    return Census(
        condensate.trap,
        np.append(sums.energies, energies),
        np.append(norms[..., 0] + norms[..., 1], per_quantum),
        float(norms[..., 1].sum() + depletion),
    )


@dataclass(frozen=True, eq=False)
class Cloud:
    """The cloud at one temperature. Fields are arrays on the condensate's grid.

    Attributes
    ----------
    kt, n0, e_cut : the thermal energy, the condensate atoms, and the cutoff of the modes.
    semiclassical : whether the fields include the modes above the cutoff.
    atoms, reduced_temperature : N and t, which always include them.
    density, anomalous_average : n-tilde and the renormalised m-tilde.
    shape_change, lambda_2 : Phi_2 as coefficients in the condensate's basis, and the eigenvalue's shift.
    validity : the small parameter (kT/n U_0) sqrt(n |a|^3) at the centre.
    """

    kt: float
    n0: float
    e_cut: float
    semiclassical: bool
    atoms: float
    reduced_temperature: float
    density: Array
    anomalous_average: Array
    shape_change: Array
    lambda_2: float
    validity: float


def summed_densities(
    fields: Array, energies: Array, mean_field: Array, split: Split, kt: float, n0: float
) -> tuple[Array, Array]:
    """Return the summed modes' density and anomalous average, from `CloudSums.fields` and g phi^2.

    Both may come projected on a few functions, in place of the grid.
    """
    kept = (1 - split.share(energies)).ravel()
    weights = np.array([kept * (occupation(energies.ravel(), kt, n0) + 0.5), kept])
    (uu, vv, uv), (empty_uu, empty_vv, _) = np.tensordot(weights, fields.reshape(len(kept), *fields.shape[2:]), 1)
    return uu + vv + (empty_vv - empty_uu) / 2, 2 * uv + mean_field * split.k_c / (2 * np.pi**2)


def orthogonality_force(energies: Array, c: Array, s: Array, d: Array, split: Split, kt: float, n0: float) -> Array:
    """Return f, from the modes of the condensate's block and their overlaps c with g phi^3."""
    c = c * (1 - split.share(energies))
    return s @ (c * (occupation(energies, kt, n0) + 0.5)) - d @ c / 2


def validity(condensate: Condensate, kt: float, n0: float) -> float:
    """Return the small parameter (kT/n U_0) sqrt(n |a|^3) at the centre."""
    return kt / n0 * float(np.sqrt(abs(condensate.g) / condensate.peak_density / (4 * np.pi) ** 3))


def equilibrium_cloud(
    condensate: Condensate,
    sums: CloudSums,
    census: Census,
    ground_block: Block,
    split: Split,
    kt: float,
    n0: float,
    semiclassical: bool,
) -> Cloud:
    """Return the summed modes' share of the cloud at ``kt``, and with ``semiclassical`` the rest too.

    The cloud pushes on the condensate with F = U_0 (2 n + m) phi - f, and Phi_2 = -B^-1 Q F.
    """
    g = condensate.g
    phi = condensate.coefficients
    density, anomalous = summed_densities(sums.fields, sums.energies, g * condensate.phi**2, split, kt, n0)
    if semiclassical:
        density_above, anomalous_above = tail_densities(condensate, split, kt, n0)
        density = density + density_above
        anomalous = anomalous + anomalous_above

    block = ground_block.below(split.e_cut)
    c = g * condensate_overlap(condensate, block.basis, block.s)
    orthogonality = orthogonality_force(block.energies, c, block.s, block.d, split, kt, n0)
    mean_field = condensate.grid.coefficients(condensate.basis, (2 * density + anomalous) * condensate.phi)
    force = (g * mean_field - orthogonality) / n0
    shape_change = -compliance(condensate, condensate.basis)(force)
    return Cloud(
        kt=kt,
        n0=n0,
        e_cut=split.e_cut,
        semiclassical=semiclassical,
        atoms=census.atoms(kt, n0),
        reduced_temperature=census.reduced_temperature(kt, n0),
        density=density,
        anomalous_average=anomalous,
        shape_change=shape_change,
        lambda_2=float(phi @ force + 2 * g * condensate.cubed @ shape_change),
        validity=validity(condensate, kt, n0),
    )
