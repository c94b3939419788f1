"""The orbits' share of the second-order terms. An input X changes an output O of each shell by

    L[O, X](z) = <<O* X>> + iz integral over t > 0 of exp(izt) <<O*(t) X(0)>>

This is equation (5) of `orbits`. With the correlation written as a sum of S_j exp(-i omega_j t), it is <<O* X>> less
the sum of S_j z/(z - omega_j): a constant and simple poles, like a sum over pairs. `OrbitSums` holds neither a
temperature nor a frequency.
"""

from dataclasses import dataclass
from itertools import product

import numpy as np

from ...equilibrium.split import Split
from ...equilibrium.waves import fluctuation, occupation
from ...numerics.arrays import Array
from ...numerics.interpolation import ORDER, gauss_panels, octave_nodes
from ...numerics.machine import Threads
from ...numerics.poles import Poles, PoleSum, resonance_sum
from ..fields import Fields
from ..terms import BY_MODE, FORCE, MOMENT, NUMBER, SIGMA, Terms, vacuum_outputs
from .correlator import Correlator
from .sampling import BATCHES, Sampling
from .shells import shell_averages

_PAIRS = BATCHES * (BATCHES - 1)  # the batches' squared deviations, over this, add up to the variance of their mean


@dataclass(frozen=True, eq=False)
class OrbitSums:
    """The orbits' weights on the nodes of the octaves below ``top``, and the averages of `Shells`.

    ``table`` is ``[octave, node, output, input, resonance]``, with the constant as one more resonance at the end.
    ``scatter[input, octave, batch, node, resonance]`` is how far each batch's force on the mode lies from that mean,
    with the vacuum's share at a split at ``e_cut`` as one more node.
    The averages are given at ``energies``, times their quadrature weights.
    """

    top: float
    e_cut: float
    resonances: Array
    table: Array
    scatter: Array
    energies: Array
    products: Array
    thermal: Array
    vacuum: Array
    direct: Array
    counterterm: float


def sum_orbits(fields: Fields, sampling: Sampling, e_cut: float, window: float, threads: Threads) -> OrbitSums:
    """Follow the orbits, and add the averages over shells, which reach to infinite energy by a rule in 1/sqrt(E)."""
    correlator = Correlator(fields, sampling, window)
    top = sampling.top
    tasks = list(product(range(len(sampling.counts)), range(BATCHES)))
    batches = np.stack(list(threads.map(lambda task: correlator.batch(*task), tasks, "orbits")))
    batches = batches.reshape(-1, BATCHES, *batches.shape[1:])
    table = batches.mean(axis=1, dtype=float).astype(np.float32)
    apart = batches[:, :, :, :NUMBER] - table[:, None, :, :NUMBER]
    slope = -fields.g * Split(e_cut, smooth=True).slope(octave_nodes(top, len(table)))
    vacuum = np.einsum("on,obnik->obik", slope.astype(np.float32), apart[:, :, :, MOMENT])
    scatter = np.moveaxis(np.concatenate([apart[:, :, :, FORCE], vacuum[:, :, None]], axis=2), 3, 0).copy()
    edges = top / 2.0 ** np.arange(len(table), -1, -1)
    energies, weights = gauss_panels(edges, ORDER)
    y, w = gauss_panels(np.array([0, 1]), ORDER)
    energies = np.append(energies, top / y**2)
    weights = np.append(weights, 2 * top * w / y**3)
    shells = shell_averages(fields, energies)
    averages = {name: (getattr(shells, name).T * weights).T for name in ("products", "thermal", "vacuum", "direct")}
    counterterm = shells.counterterm * float(np.sqrt(2 * edges[0]) + weights @ (2 * energies) ** -0.5)
    return OrbitSums(top, e_cut, correlator.resonances, table, scatter, energies, counterterm=counterterm, **averages)


def _change(energies: Array, split: Split, kt: float, n0: float) -> Array:
    """Return d/dE of chi (N + 1/2), with which each shell's L enters the outputs."""
    half_filled = occupation(energies, kt, n0) + 0.5
    return split.slope(energies) * half_filled - split.share(energies) * fluctuation(energies, kt, n0)


class OrbitPart:
    """The `Part` from the cloud above a smooth ``split``, whose share is chi.

        Lambda[X] = integral over E of {(chi N)' L[h, X] + chi' L[h - 2gM, X]/2},    N_0 Delta P = Lambda[P]
        N_0 Delta Sigma = Lambda[h] + integral over E of {K/sqrt(2E) + chi <<N H_2 + H_2/2 - mu_2>>}

    This is equation (6) of `orbits`.
    """

    def __init__(self, sums: OrbitSums, split: Split, g: float, n0: float) -> None:
        self._sums = sums
        self._split = split
        self._n0 = n0
        self._share = split.share(sums.energies)
        nodes = octave_nodes(sums.top, len(sums.table)).ravel()
        table = sums.table.astype(float).reshape(len(nodes), *sums.table.shape[2:])
        # The vacuum's energy lacks 2gM of h, and the moment counts quasiparticles, of which the vacuum has none.
        vacuum = vacuum_outputs(np.tensordot(-split.slope(nodes) / 2, table[:, MOMENT], 1), g)
        self._poles = Poles(sums.resonances, vacuum[..., :-1].copy(), table[..., :-1].copy())
        self._fixed = vacuum[..., -1] + vacuum_outputs(-split.slope(sums.energies) / 2 @ sums.products[:, MOMENT], g)
        self._fixed[SIGMA] += self._share @ sums.vacuum / 2 + sums.counterterm
        self._energies = np.append(nodes, sums.energies)
        self._products = np.concatenate([table[..., -1], sums.products])

    def at(self, kt: float) -> Terms:
        """Return the terms at one temperature."""
        sums = self._sums
        change = _change(self._energies, self._split, kt, self._n0)
        filled = occupation(sums.energies, kt, self._n0)
        constants = self._fixed + np.tensordot(change, self._products, 1)
        constants[SIGMA] += self._share @ (filled * sums.thermal)
        constants[NUMBER, BY_MODE] += self._share * (filled + 0.5) @ sums.direct
        return Terms(constants, (PoleSum(self._poles, change[: len(self._poles.thermal)]),))


def scatter_weights(sums: OrbitSums, kt: float, n0: float) -> Array:
    """Return the weights ``[octave, node]`` that an `OrbitPart` gives to `OrbitSums.scatter`."""
    changes = _change(octave_nodes(sums.top, len(sums.table)), Split(sums.e_cut, smooth=True), kt, n0)
    return np.column_stack([changes, np.ones(len(changes))])


def orbit_noise(sums: OrbitSums, weights: Array, omega: float, gamma: float) -> Array:
    """Return deviations of N_0 Sigma(omega + i gamma), whose squares add up to its variance."""
    poles = np.append(1 / (omega + 1j * gamma - sums.resonances), 1)
    real, imaginary = (
        sums.scatter[BY_MODE].reshape(-1, len(poles)) @ x.astype(np.float32) for x in (poles.real, poles.imag)
    )
    batches = (real + 1j * imaginary).reshape(sums.scatter.shape[1:4])
    return np.einsum("on,obn->ob", weights, batches).ravel() / _PAIRS**0.5


def weighted_noise(sums: OrbitSums, weights: Array, kernels: Array, z: Array) -> Array:
    """Return the standard errors ``[kT, quantity]`` of some quantities that are linear in the force on the mode.

    Each is the real part of ``kernels[kT, quantity, input, z]`` times that force, summed over the last two axes.
    The `scatter_weights` have kT as a first axis too.
    """
    flat = kernels.reshape(-1, len(z))
    # The sum over z has the form of a sum over resonances, with the roles exchanged.
    both = resonance_sum(np.concatenate([flat.real, flat.imag]), -z.real, -sums.resonances, z[0].imag)
    pulls = np.column_stack([both[: len(flat)].real - both[len(flat) :].imag, flat.real.sum(axis=1)])
    pulls = pulls.reshape(*kernels.shape[:3], -1)
    variance = np.zeros(kernels.shape[:2])
    for octave in range(len(sums.table)):
        batches = np.tensordot(pulls, sums.scatter[:, octave], ((2, 3), (0, 3)))
        variance += np.sum(np.einsum("tn,tqbn->tqb", weights[:, octave], batches) ** 2, axis=2)
    return np.sqrt(variance / _PAIRS)
