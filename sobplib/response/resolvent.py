"""The response of the driven mode at one temperature, as a function of frequency."""

from __future__ import annotations

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from ..bogoliubov.quasiparticles import Mode
from ..equilibrium.cloud import Cloud
from ..errors import warn
from ..numerics.arrays import Array
from ..self_energy.collisions.part import Collisions
from ..self_energy.landau_beliaev.processes import Process, strongest_processes
from ..self_energy.static import Shifts
from ..self_energy.terms import Terms


@dataclass(frozen=True, eq=False)
class Spectrum:
    """Complex functions of z = omega + i gamma, each an array like ``omega``.

    Attributes
    ----------
    sigma : the self-energy, static and dynamic.
    dp_dynamic : Delta P^(D)/P_p0, the cloud's push on the condensate over the drive's own.
    g, r : the resolvent without and with direct driving of the cloud.
    g_number, r_number : delta N_0, the change in the number of condensate atoms, in each case.
    g_condensate, r_condensate, g_cloud, r_cloud : the moments of the two densities, in each case.
    """

    omega: Array
    sigma: Array
    dp_dynamic: Array
    g: Array
    r: Array
    g_number: Array
    r_number: Array
    g_condensate: Array
    r_condensate: Array
    g_cloud: Array
    r_cloud: Array

    @property
    def g_tilde(self) -> Array:
        """R - G: the response to the drive by way of the cloud."""
        return self.r - self.g


@dataclass(frozen=True, eq=False)
class Line:
    """A `Response` without the cloud's fields, which no fit needs, and which cost more than all the rest."""

    mode: Mode
    shifts: Shifts
    dp_static: float
    gamma: float
    finest_gamma: float
    window: float
    method: str
    _kt: float
    _n0: float
    _terms: Terms
    _candidates: Array | None  # of single processes
    _has_moments: bool
    _amplitude: float  # P_p0
    _norm: float  # D
    _number_moment: float  # c_p/(g D)
    collisions: Collisions | None = field(default=None, kw_only=True)

    def _checked(self, omega: ArrayLike | None, gamma: float | None) -> tuple[Array, float]:
        centre = self.mode.energy
        gamma = self.gamma if gamma is None else gamma
        frequencies = centre + self.window / 4 * np.linspace(-1, 1, 512) if omega is None else np.asarray(omega, float)
        if not (abs(frequencies - centre) <= self.window + 1e-9).all():
            raise ValueError(f"omega must lie within {self.window:.4g} of the mode's energy, {centre:.4f}")
        if not self.finest_gamma <= gamma < np.inf:
            raise ValueError(
                f"gamma must be at least {self.finest_gamma:g} for this response, not {gamma:g}; "
                "for a smaller one, give it to the Calculation"
            )
        return frequencies, gamma

    def self_energy(self, omega: ArrayLike | None = None, gamma: float | None = None) -> Array:
        """Return Sigma(omega + i gamma) alone, which is quicker than a whole `spectrum`."""
        return self._terms.at(*self._checked(omega, gamma), (0, 0)) / self._n0

    def _self_energy_on_grid(self, omega: Array, gamma: float) -> Array:
        return self._terms.on_grid(*self._checked(omega, gamma), (0, 0)) / self._n0

    def _resolvents(self, force: Array, z: Array) -> tuple[Array, Array, Array]:
        """Return Sigma, G and R."""
        sigma = force[0] / self._n0
        g = 1 / (z - self.mode.energy - sigma)
        return sigma, g, g * (1 + force[1] / (self._n0 * self._amplitude))

    def _resolvents_on_grid(self, omega: Array, gamma: float) -> tuple[Array, Array, Array]:
        return self._resolvents(self._terms.on_grid(*self._checked(omega, gamma), (0,)), omega + 1j * gamma)

    def spectrum(self, omega: ArrayLike | None = None, gamma: float | None = None) -> Spectrum:
        """Return every response function; by default at 512 frequencies within `window`/4 of the mode."""
        omega, gamma = self._checked(omega, gamma)
        n0 = self._n0
        force, moment, number = self._terms.at(omega, gamma)
        sigma, g, r = self._resolvents(force, omega + 1j * gamma)
        dp_dynamic = force[1] / (n0 * self._amplitude) - self.dp_static
        b = np.array([g, r])
        direct = np.array([0 * g, 0 * g + 1 / self._amplitude])
        gained = -(number[0] * b + number[1] * direct)
        condensate = b + self._number_moment * (gained / n0 - b * self.shifts._shape_overlap)
        cloud = (moment[0] * b + moment[1] * direct) / (n0 * self._norm)
        if not self._has_moments:  # the lowest modes set these
            gained[:] = condensate[:] = cloud[:] = np.nan
        return Spectrum(omega, sigma, dp_dynamic, g, r, *gained, *condensate, *cloud)

    def processes(self, count: int = 10) -> list[Process]:
        """Return the strongest single processes within 1 of the mode, strongest first."""
        if self._candidates is None:
            cause = "a colliding cloud" if self.collisions else f"method {self.method}"
            warn(f"{cause} has no single processes; for those of free quasiparticles, take hybrid without collisions")
            return []
        m_sign = -1 if self.mode.label[0] < 0 else 1
        return strongest_processes(self._candidates, self._kt, self._n0, m_sign, count)


@dataclass(frozen=True, eq=False)
class Response(Line):
    """One mode at one temperature. Its methods repeat no sum over pairs.

    Attributes
    ----------
    mode, cloud, shifts : the stages that it was built from.
    dp_static : Delta P^(S)/P_p0.
    gamma : the instrumental width that the methods use unless given another.
    finest_gamma : the smallest width that they accept.
    window : how far from the mode they reach. Without ``omega`` they cover a quarter of that.
    method : ``"quantum"``, ``"hybrid"`` or ``"orbits"``. The last has no processes, moments or delta N_0.
    collisions : their rates, or None without them. Collisions blur the levels, so single processes lose their meaning.
    """

    cloud: Cloud
