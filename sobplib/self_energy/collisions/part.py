"""The change that collisions make to the orbits' terms, at any temperature. With L = -iz + D + C,

    Lambda[h] = -(h|h) - iz (Theta|C|Theta) - iz (h + C Theta| 1/L |h - C Theta)
    Lambda[P] = -(h|P) - iz (h + C Theta| 1/L |P)

take the place of free flight, which is the same with C = 0. These are equations (2) and (1) of `boltzmann`.
"""

import math
from collections.abc import Collection
from dataclasses import dataclass

import numpy as np

from ...equilibrium.split import Split
from ...equilibrium.waves import fluctuation
from ...numerics.arrays import Array, remembered
from ...numerics.interpolation import lagrange_weights, octave_nodes
from ...numerics.poles import Poles, PoleSum
from ..orbits.sampling import BATCHES
from ..orbits.sums import OrbitSums
from ..terms import NUMBER, Terms
from .boltzmann import DRIVE, OUTPUTS, Boltzmann, Mapper, Solution
from .contour import Contour, Interpolated
from .integrals import Collider
from .spectra import Spectra

_EMPTY = 1e-12  # if no shell has a larger weight, the cloud is too cold to collide
_RUNG = 2 ** (1 / 3)  # between the temperatures from which a long scan is interpolated
_BLUR = 0.3  # in log E, over which the legs of the collisions are averaged


@dataclass(frozen=True, eq=False)
class Collisions:
    """The cloud's collisions at one temperature.

    Attributes
    ----------
    energies : of some shells of quasiparticles, in hbar omega_r.
    one_into_two, two_into_two : how often a quasiparticle of each shell takes part in either process, in omega_r.
    """

    energies: Array
    one_into_two: Array
    two_into_two: Array

    @property
    def rates(self) -> Array:
        """Gamma(E), the sum of the two rates."""
        return self.one_into_two + self.two_into_two


@dataclass(frozen=True, eq=False, kw_only=True)
class CollisionTerms(Terms):
    """The change that collisions make to the terms, with what is known of its error.

    Attributes
    ----------
    collisions : their rates.
    cloud : the cloud's answer to the drive, with the condensate held still.
    rough : how the force moves if the trial functions lose their highest degree.
    deviations : their squares add up to the variance of the force, but for that of the long orbits.
    scatter_weights : with which the scatter of those orbits enters.
    """

    collisions: Collisions
    cloud: Interpolated
    rough: Interpolated
    deviations: Interpolated
    scatter_weights: Array


class CollisionPart:
    """The `Part` that is collisions less free flight, for the cloud above a smooth ``split``.

    The orbits of ``sums`` are many and long, but know no trial function. The orbits of ``spectra`` are few. Where
    collisions are slow, their own free flight is subtracted, so that their noise cancels. Where collisions are fast,
    they leave little noise, and the free flight to subtract is that of ``sums``. Those lack the number of
    quasiparticles, which only collisions change, so the cloud's atom number always takes the few orbits.
    """

    def __init__(
        self,
        spectra: Spectra,
        sums: OrbitSums,
        split: Split,
        collider: Collider,
        contour: Contour,
        mapper: Mapper,
        n0: float,
    ) -> None:
        self._n0 = n0
        self._spectra = spectra
        self._collider = collider
        self._contour = contour
        self._map = mapper
        self._boltzmann = Boltzmann(spectra, collider.trials, contour.points, mapper)
        self._free = self._boltzmann.free()
        self._split = split
        self._nodes = octave_nodes(sums.top, len(sums.table))
        table = sums.table[:, :, :NUMBER].astype(float).reshape(self._nodes.size, 2, 2, -1)
        self._poles = Poles(sums.resonances, np.zeros((3, 2, len(sums.resonances))), table[..., :-1].copy())
        self._constants = np.pad(table[..., -1], [(0, 0), (0, 1), (0, 0)])
        self._known: dict[tuple[float, float, float], tuple[Array, ...]] = {}
        logs = np.log(spectra.energies)
        self._blur = np.exp(-(np.subtract.outer(logs, logs) ** 2) / (2 * _BLUR**2)) + 1e-30

    def _batch(self, batch: int, kt: float, n0: float) -> tuple[Array, Array]:
        """Return the matrix of one batch, and for each process the legs that fall to each shell."""
        collider = self._collider
        logs = np.log(self._spectra.energies)
        legs = []
        samples = collider.samples(batch, kt, n0)
        for _, sample in samples:
            place = np.interp(np.log(sample.energies), logs, np.arange(len(logs))).ravel()
            weights = (self._split.share(sample.energies) * sample.weights).ravel()
            shell = place.astype(int)
            above = np.bincount(shell + 1, weights * (place - shell), len(logs) + 1)[:-1]
            legs.append(np.bincount(shell, weights * (1 + shell - place), len(logs)) + above)
        return collider.matrix(samples, kt), np.array(legs)

    def _slow(self, rates: Array) -> Array:
        """Return the share of each shell's free flight that comes from the few orbits."""
        return 1 / (1 + (rates.sum(axis=0) / (3 * self._contour.gamma)) ** 2)

    def _solve(self, kt: float, n0: float, factor: float) -> tuple[Array, ...]:
        """Return the rates, and on the contour: the change, the cloud's own answer, the error and the deviations."""
        energies = self._spectra.energies
        weights = self._spectra.weights * fluctuation(energies, kt, n0)
        rates = np.zeros((2, len(energies)))
        if factor and weights.max() > _EMPTY and self._collider.fields.g:
            batches = self._map(lambda batch: self._batch(batch, kt, n0), range(BATCHES))
            matrices, legs = (factor * np.array(each) for each in zip(*batches, strict=True))
            rates = legs.mean(axis=0) @ self._blur / (weights @ self._blur)
        slow = weights * self._slow(rates)
        free = np.einsum("os,soxz->oxz", [slow, weights, slow, weights], self._free[:, 0])
        noise = slow[:, None, None] * self._free[:, 1, 0]
        if rates.sum(axis=0).all():
            found = self._boltzmann.solve(weights, rates.sum(axis=0), kt, matrices)
        else:
            found = Solution(free, free[0], np.pad(noise, [(0, BATCHES), (0, 0), (0, 0)]))
        found.deviations[: len(noise)] -= noise
        change = (found.fine - free)[OUTPUTS]
        rough = found.coarse - found.fine[0]
        return rates, change, found.fine[DRIVE, DRIVE], rough, found.deviations

    def _stencil(self, kt: float) -> Array:
        """Return the temperatures of a fixed ladder around ``kt``. A cloud that has hardly begun needs its own."""
        if kt < self._split.e_cut or not self._collider.fields.g:
            return np.array([kt])
        return _RUNG ** (math.floor(math.log(kt, _RUNG)) + np.arange(-1.0, 3))

    def is_scan(self, thermal_energies: Collection[float]) -> bool:
        """Tell whether these temperatures are quicker to interpolate than to solve."""
        return len({rung for kt in thermal_energies for rung in self._stencil(kt).tolist()}) < len(thermal_energies)

    def at(self, kt: float, dilution: float = 1.0, factor: float = 1.0, is_scan: bool = False) -> CollisionTerms:
        """Return the terms at ``kt``.

        Parameters
        ----------
        dilution : so many times fewer atoms make the same condensate.
        factor : multiplies every rate.
        is_scan : whether to interpolate between the temperatures of a fixed ladder.
        """
        n0 = self._n0 / dilution
        rungs = self._stencil(kt) if is_scan else np.array([kt])
        solutions = [remembered(self._known, self._solve, rung, n0, factor) for rung in rungs.tolist()]
        weights = np.ones(1)
        if len(rungs) > 1:
            weights = lagrange_weights(np.log(rungs), math.log(kt)) * (kt / rungs) ** 2  # most grow about as kT^2
        rates, *found = (np.tensordot(weights, each, 1) for each in zip(*solutions, strict=True))
        contour = self._contour
        change, cloud, rough, deviations = (Interpolated(contour, -1j * contour.points * each) for each in found)

        # Where collisions are fast, the free flight to take off is that of the many long orbits.
        energies = self._spectra.energies
        nodes = self._nodes.ravel()
        fast = 1 - np.interp(np.log(nodes), np.log(energies), self._slow(rates))
        removed = fast * self._split.share(nodes) * fluctuation(nodes, kt, n0)
        return CollisionTerms(
            np.tensordot(removed, self._constants, 1),
            (change, PoleSum(self._poles, removed)),
            collisions=Collisions(energies.copy(), *rates),
            cloud=cloud,
            rough=rough,
            deviations=deviations,
            scatter_weights=np.pad(removed.reshape(self._nodes.shape), [(0, 0), (0, 1)]),  # the last is the vacuum's
        )
