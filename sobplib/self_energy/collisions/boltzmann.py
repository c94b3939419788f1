"""The linear Boltzmann equation at one temperature, with L = -iz + D + C.

C is kept exactly between the trial functions B, and all else relaxes at its shell's rate Gamma. The lag that an input X
makes is then -iz times psi = (X + Gamma B u)/(-iz + D + Gamma). With G = (B|Gamma|B) and A = (B|C|B), its share c in B
obeys

    G c = (B|Gamma|psi)        G u = (G - A) c + q

This is equation (4) of `boltzmann`, where G is made the unit matrix. Here q = -(B|C|Theta) for X = h, and q = 0 for
X = P. The cloud's moment and atom number are further outputs O, which read the same lag: (O|psi).
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.linalg import lapack, solve_triangular

from ...numerics.arrays import Array
from .spectra import Spectra, pairs_of
from .trials import OF_ENERGY, PROBES, Trials, energy_factors

Mapper = Callable[[Callable[[Any], Any], Sequence[Any]], Iterable[Any]]  # a `map` that may use threads
# Makes h, P, M and x/E of the functions that follow the trial ones: the `probes`, and then M.
_ENDS = np.array([[1, 0, 0, 0], [1, 0, 0, 0], [0, 1, 0, 0], [0, 0, 0, 1], [0, 0, 1, 0]])
_INPUTS = _ENDS[:PROBES, :2]
OUTPUTS = [0, 2, 3]  # their places among those four
DRIVE = 1
_LEGS = 4.0
_DEPENDENT = 1e-6  # a trial function is dropped if the others give all but this much of its square


@dataclass(frozen=True, eq=False)
class Solution:
    """Values of (h + C Theta| 1/L |X - C Theta) + (Theta|C|Theta), as ``[..., input, z]``. Only X = h has the Theta.

    Attributes
    ----------
    fine : with all trial functions. Its first axis has h, and then P, M and x/E in the place of h + C Theta.
    coarse : with the smaller set.
    deviations : from the noise of each shell's orbits, and then of each batch's collisions. Their squares add up to the
        variance.
    """

    fine: Array
    coarse: Array
    deviations: Array


class _System:
    """The equation for u, among those of the ``offered`` trial functions that are independent.

    A collision has at most four legs, so C is at most 4 Gamma. But A also counts the legs below the cutoff, where a
    combination that is small on every shell can be huge. So its eigenvalues are held to that bound.
    """

    def __init__(self, gram: Array, matrix: Array, offered: Array) -> None:
        norms = np.sqrt(np.maximum(np.diag(gram)[offered], 1e-300))
        factor, order, rank, _ = lapack.dpstrf(gram[np.ix_(offered, offered)] / np.outer(norms, norms), _DEPENDENT, 1)
        self._kept, self._norms = kept, norms = offered[order[:rank] - 1], norms[order[:rank] - 1]
        root = np.tril(factor[:rank, :rank])
        self._scale = 1 / np.outer(norms, norms)
        whitening = solve_triangular(root, np.eye(rank), lower=True)
        rates, vectors = np.linalg.eigh(whitening @ (matrix[np.ix_(kept, kept)] * self._scale) @ whitening.T)
        # From here on, the combinations have G = 1 and a diagonal A.
        self._basis = np.zeros((len(gram) - len(_ENDS), rank))
        self._dual = root @ vectors
        self._basis[kept] = whitening.T @ vectors / norms[:, None]
        held = _LEGS / np.maximum(rates, _LEGS)
        f = matrix[-1, :-1] @ self._basis
        self._held = held[:, None]
        self._theta = np.outer(1j * f / np.maximum(rates, _LEGS), [1, 0])
        self._gain = 1 / (1 - rates * held)[:, None]
        self._q = np.outer(1j * f * held, [1, 0])
        self._own = np.diag([matrix[-1, -1] - (1 - held) @ (f**2 / np.maximum(rates, _LEGS)), 0])
        self._stiffness = self._dual @ (self._gain * self._dual.T)

    def solve(self, transforms: Array) -> tuple[Array, ...]:
        """Return the values ``[output, input]``, u and c. A second c gives with A what the first does with its bound.

        The ``transforms`` are those between every Gamma B, and then the functions of `_ENDS`.
        """
        to_ends = transforms[:, -len(_ENDS) :] @ _ENDS
        kept = self._kept
        t = to_ends[kept] / self._norms[:, None]
        system = transforms.take(kept, 0).take(kept, 1)
        system *= -self._scale
        system += self._stiffness
        u = np.linalg.solve(system, t[:, :2] + _times(self._dual, self._gain * self._q))
        values = _ENDS.T @ to_ends[-len(_ENDS) :, :2] + t.T @ u
        u = _times(self._dual.T, u)
        c = self._gain * (u - self._q)
        acting = self._theta + np.sqrt(self._held) * (c - self._theta)
        values[:2] += self._own + self._q.T @ c
        return values, *(_times(self._basis, each) for each in (u, c, acting))


def _times(real: Array, values: Array) -> Array:
    """Return the product with a complex matrix, without a complex copy of the ``real`` one."""
    return (real @ np.ascontiguousarray(values).view(float)).view(complex)


class Boltzmann:
    """Solves the equation with these `Spectra`, at the complex frequencies ``z``."""

    def __init__(self, spectra: Spectra, trials: Trials, z: Array, mapper: Mapper) -> None:
        self._spectra = spectra
        self._z = z
        self._map = mapper
        (first, second, self._like) = pairs_of(trials)
        count = len(trials)
        self._pair = np.empty((count + PROBES, count + PROBES), int)
        self._pair[first, second] = self._pair[second, first] = np.arange(len(first))
        self._scales = spectra.scales[:, first] * spectra.scales[:, second]
        # G comes from the same orbits as the transforms, since the two nearly cancel where collisions are fast.
        self._equal_times = 2 * spectra.table.sum(axis=2, dtype=float) * self._scales[:, None]
        self._equal_times[..., self._like :] = 0
        # Every function of E goes with every function on a shell. The ends follow, with a factor of their own.
        self._ends = np.append(count + np.arange(PROBES), trials.moment)
        of_energy = np.append(np.repeat(np.arange(OF_ENERGY), count), [OF_ENERGY] * len(_ENDS))
        on_shell = np.append(np.tile(np.arange(count), OF_ENERGY), self._ends)
        self._index = (of_energy[:, None] * (OF_ENERGY + 1) + of_energy) * len(first)
        self._index += self._pair[np.ix_(on_shell, on_shell)]
        self._sets = np.arange(OF_ENERGY * count), np.flatnonzero(np.tile(trials.is_coarse, OF_ENERGY))

    def _transform(self, shell: int, half: int, rate: float) -> Array:
        """Return the integral of exp((iz - rate) t) times each correlation of a shell, as ``[z, pair]``."""
        spectra = self._spectra
        found = np.empty((len(self._z), self._scales.shape[1]), complex)
        plus, minus = (1 / (rate - 1j * self._z[:, None] + sign * spectra.frequencies) for sign in (1j, -1j))
        precision = np.float32 if half else float  # the second half is only the noise
        for weights, part in [(plus + minus, slice(self._like)), (plus - minus, slice(self._like, None))]:
            both = np.vstack([weights.real, weights.imag], dtype=precision) @ spectra.table[shell, half, :, part]
            found.real[:, part], found.imag[:, part] = np.split(both * self._scales[shell, part], 2)
        return found

    def _whole(self, factors: Array, weights: Array, values: Array) -> Array:
        """Return the matrix between all functions, from their ``factors`` of E and the ``values[shell, pair]``."""
        products = (factors[:, None] * factors * weights).reshape(-1, len(weights))
        return (products @ values.view(float)).view(values.dtype).take(self._index)

    def free(self) -> Array:
        """Return (O| 1/(-iz + D) |X) on each shell, and its noise, as ``[shell, 2, O, X, z]``, like `Solution.fine`."""
        pairs = self._pair[np.ix_(self._ends, self._ends[:PROBES])]

        def of_shell(shell: int) -> Array:
            return np.array([self._transform(shell, half, 0.0)[:, pairs] for half in range(2)])

        found = np.array(list(self._map(of_shell, range(len(self._scales)))))
        return np.moveaxis(_ENDS.T @ found @ _INPUTS, 2, -1)

    def solve(self, weights: Array, rates: Array, kt: float, matrices: Array) -> Solution:
        """Return the solution for shells with these ``weights`` and ``rates``, and batches of `Collider.matrix`."""
        shells = np.flatnonzero(weights > 1e-9 * weights.max())
        matrix = matrices.mean(axis=0)
        factors = np.vstack([energy_factors(self._spectra.energies / kt), 1 / rates])
        gram = self._whole(factors[:, shells], (weights * rates)[shells], self._equal_times[shells, 0])
        systems = list(self._map(lambda offered: _System(gram, matrix, offered), self._sets))
        transforms = np.stack(list(self._map(lambda i: self._transform(i, 0, rates[i]), shells.tolist())), axis=1)

        def at(values: Array) -> tuple[Array, ...]:
            whole = self._whole((factors * rates)[:, shells], weights[shells], values)
            return systems[1].solve(whole)[0], *systems[0].solve(whole)

        coarse, fine, u, c, acting = map(np.array, zip(*self._map(at, list(transforms)), strict=True))

        # The value is stationary in u and c, so a small change of a table acts with both held fixed.
        def from_orbits(shell: int) -> Array:
            source, share = (
                factors[:-1, shell] @ x.transpose(0, 2, 1).reshape(len(x), 2, OF_ENERGY, -1) for x in (u, c)
            )
            y = np.concatenate([rates[shell] * source, np.broadcast_to(_INPUTS.T, (len(u), 2, PROBES))], axis=2)
            moved = y @ (self._transform(shell, 1, rates[shell]).take(self._pair, 1) @ y[:, 0, :, None])
            equal = rates[shell] * self._equal_times[shell, 1][self._pair[:-PROBES, :-PROBES]]
            moved += share @ ((share - source)[:, 0] @ equal)[..., None] - source @ (share[:, 0] @ equal)[..., None]
            return weights[shell] * moved[..., 0].T

        deviations = np.zeros((len(weights), 2, len(u)), complex)
        deviations[shells] = list(self._map(from_orbits, shells.tolist()))
        lag = np.concatenate([acting, np.broadcast_to([-1j, 0], (len(c), 1, 2))], axis=1)  # in B, and less Theta
        apart = (matrices - matrix) / np.sqrt(len(matrices) * (len(matrices) - 1))
        from_collisions = -np.einsum("bnz,znx->bxz", _times(apart, lag[..., 0].T), lag)
        return Solution(np.moveaxis(fine, 0, -1), coarse[:, 0].T, np.vstack([deviations, from_collisions]))
