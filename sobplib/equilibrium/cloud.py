"""The thermal cloud in equilibrium, and how it deforms the condensate."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass

import numpy as np
from scipy.optimize import brentq

from ..basis.labels import AnyBlock
from ..bogoliubov.condensate import Condensate, compliance
from ..bogoliubov.quasiparticles import Block, highest_m
from ..numerics.arrays import Array, single
from ..numerics.interpolation import ORDER, octave_nodes, octave_weights
from ..numerics.machine import Threads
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


def _sum_fields(condensate: Condensate, blocks: Iterable[Block], e_cut: float, octaves: int) -> Array:
    """Return the share of these blocks, with both signs of m, in `CloudSums.fields`."""
    grid = condensate.grid
    fields = np.zeros((octaves, ORDER, 3, grid.weights.size))
    for block in (block.below(e_cut) for block in blocks):
        if not block.energies.size:
            continue
        tables = tuple(map(single, grid.tables(block.basis)))
        octave, weights = octave_weights(block.energies, e_cut, octaves)
        weights = (block.basis.block.copies / 4 * weights).astype(np.float32)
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


def sum_cloud(
    condensate: Condensate, block: Callable[[AnyBlock], Block], e_cut: float, octaves: int, threads: Threads
) -> CloudSums:
    """Sum over all modes up to ``e_cut``. ``block`` gives those of one block."""
    labels = condensate.symmetry.blocks(highest_m(condensate, e_cut))
    lanes = [labels[lane :: threads.lanes] for lane in range(min(threads.lanes, len(labels)))]
    shares = threads.map(lambda lane: _sum_fields(condensate, map(block, lane), e_cut, octaves), lanes, "modes")
    return CloudSums(e_cut, sum(shares, np.zeros(())).astype(np.float32))


def no_modes(condensate: Condensate, e_cut: float) -> CloudSums:
    """Return sums that hold nothing."""
    return CloudSums(e_cut, np.zeros((0, ORDER, 3, *condensate.phi.shape)))


@dataclass(frozen=True, eq=False)
class AtomNumber:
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


def count_atoms(condensate: Condensate, sums: CloudSums, split: Split) -> AtomNumber:
    """Count the summed modes, and semi-classically the rest."""
    weights = condensate.grid.weights
    norms = np.tensordot(sums.fields, weights, weights.ndim) * (1 - split.share(sums.energies))[..., None]
    energies, per_quantum, depletion = tail_states(condensate, split)
    return AtomNumber(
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
    """Return the summed modes' density and renormalised anomalous average, from `CloudSums.fields` and g phi^2.

        n = sum of [N u^2 + (N + 1) v^2],    m^R = sum of (2N + 1) u v + g phi^2 k_c/(2 pi^2)

    These are equations (3) to (5) of `thermal_cloud`. The fields may come projected on a few functions, in place of the
    grid.
    """
    kept = (1 - split.share(energies)).ravel()
    weights = np.array([kept * (occupation(energies.ravel(), kt, n0) + 0.5), kept])
    (uu, vv, uv), (empty_uu, empty_vv, _) = np.tensordot(weights, fields.reshape(len(kept), *fields.shape[2:]), 1)
    return uu + vv + (empty_vv - empty_uu) / 2, 2 * uv + mean_field * split.k_c / (2 * np.pi**2)


def orthogonality_force(energies: Array, c: Array, s: Array, d: Array, split: Split, kt: float, n0: float) -> Array:
    """Return N_0 f, which keeps the cloud orthogonal to the condensate, from the modes of the condensate's block.

        N_0 f = sum of c [(N + 1/2) s - d/2]

    This is the last line of equation (3) of `derivation`.
    """
    c = c * (1 - split.share(energies))
    return s @ (c * (occupation(energies, kt, n0) + 0.5)) - d @ c / 2


def validity(condensate: Condensate, kt: float, n0: float) -> float:
    """Return the small parameter of the theory, at the centre of the trap.

        (kT/(n U_0)) sqrt(n |a|^3)

    This is equation (6) of `theory`.
    """
    return kt / n0 * float(np.sqrt(abs(condensate.g) / condensate.peak_density / (4 * np.pi) ** 3))


def equilibrium_cloud(
    condensate: Condensate,
    sums: CloudSums,
    number: AtomNumber,
    ground_block: Block,
    split: Split,
    kt: float,
    n0: float,
    semiclassical: bool,
) -> Cloud:
    """Return the summed modes' share of the cloud at ``kt``, and with ``semiclassical`` the rest too.

    The cloud pushes on the condensate with a force F, which changes its shape and its eigenvalue:

        F = U_0 (2n + m^R) phi - f,    Phi_2 = -B^-1 Q F,    lambda_2 = integral of (phi F + 2 g phi^3 Phi_2)

    These are equations (4) and (5) of `derivation`.
    """
    g = condensate.g
    phi = condensate.coefficients
    density, anomalous = summed_densities(sums.fields, sums.energies, condensate.mean_field, split, kt, n0)
    if semiclassical:
        density_above, anomalous_above = tail_densities(condensate, split, kt, n0)
        density = density + density_above
        anomalous = anomalous + anomalous_above

    block = ground_block.below(split.e_cut)
    c = g * condensate.overlap(block.basis, block.s)
    orthogonality = orthogonality_force(block.energies, c, block.s, block.d, split, kt, n0)
    mean_field = condensate.grid.coefficients(condensate.basis, (2 * density + anomalous) * condensate.phi)
    force = (g * mean_field - orthogonality) / n0
    shape_change = -compliance(condensate, condensate.basis)(force)
    return Cloud(
        kt=kt,
        n0=n0,
        e_cut=split.e_cut,
        semiclassical=semiclassical,
        atoms=number.atoms(kt, n0),
        reduced_temperature=number.reduced_temperature(kt, n0),
        density=density,
        anomalous_average=anomalous,
        shape_change=shape_change,
        lambda_2=float(phi @ force + 2 * g * condensate.cubed @ shape_change),
        validity=validity(condensate, kt, n0),
    )
