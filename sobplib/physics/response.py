"""The response of the driven mode at one temperature, as a function of frequency."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from .cloud import Cloud
from .condensate import Condensate
from .drive import Drive
from .interpolation import WINDOW
from .oscillator import Array
from .pairs.processes import Process, strongest_processes
from .pairs.sums import PairSums, residues, resonance_sum
from .quasiparticles import Block, Mode, condensate_overlap
from .static_shifts import Shifts, constant_shifts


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
class Response:
    """One mode at one temperature. Its methods repeat no sum over pairs.

    Attributes
    ----------
    mode, cloud, shifts : the stages that it was built from.
    dp_static : Delta P^(S)/P_p0.
    gamma : the resolution that the methods use unless given another.
    finest_gamma : the smallest resolution that they accept.
    """

    mode: Mode
    cloud: Cloud
    shifts: Shifts
    dp_static: float
    gamma: float
    finest_gamma: float
    _sums: PairSums
    _residues: Array
    _amplitude: float  # P_p0
    _norm: float  # D
    _number_moment: float  # c_p/(g D)
    _shape_overlap: float  # the integral of Phi_2 s_p

    def _checked(self, omega: ArrayLike | None, gamma: float | None) -> tuple[Array, float]:
        centre, gamma = self.mode.energy, self.gamma if gamma is None else gamma
        frequencies = centre + np.linspace(-1, 1, 512) if omega is None else np.asarray(omega, float)
        if not np.all(np.abs(frequencies - centre) <= WINDOW + 1e-9):
            raise ValueError(f"omega must lie within {WINDOW:g} of the mode's energy, {centre:.4f}")
        if not self.finest_gamma <= gamma < np.inf:
            raise ValueError(
                f"gamma must be at least {self.finest_gamma:g} for this response, not {gamma:g}; "
                "for a smaller one, give it to the Calculation"
            )
        return frequencies, gamma

    def _sum(self, weights: Array, omega: Array, gamma: float) -> Array:
        total = resonance_sum(weights, self._sums.resonances, omega.ravel(), gamma)
        return total.reshape(weights.shape[:-1] + omega.shape)

    @property
    def _constant(self) -> float:
        shifts = self.shifts
        return shifts.de_static + shifts.de_zero + shifts.de_renorm + shifts.de_semiclassical

    def self_energy(self, omega: ArrayLike | None = None, gamma: float | None = None) -> Array:
        """Return Sigma(omega + i gamma) alone, which is quicker than a whole `spectrum`."""
        return self._constant + self._sum(self._residues[0, 0], *self._checked(omega, gamma)) / self.cloud.n0

    def spectrum(self, omega: ArrayLike | None = None, gamma: float | None = None) -> Spectrum:
        """Return every response function; by default at 512 frequencies within 1 of the mode."""
        omega, gamma = self._checked(omega, gamma)
        n0 = self.cloud.n0
        force, moment, number = self._sum(self._residues, omega, gamma)
        sigma = self._constant + force[0] / n0
        dp_dynamic = force[1] / (n0 * self._amplitude)
        g = 1 / (omega + 1j * gamma - self.mode.energy - sigma)
        r = g * (1 + self.dp_static + dp_dynamic)
        b, direct = np.array([g, r]), np.array([0 * g, 0 * g + 1 / self._amplitude])
        gained = -(number[0] * b + number[1] * direct)
        condensate = b + self._number_moment * (gained / n0 - b * self._shape_overlap)
        cloud = ((moment[0] - self.shifts._zero_moment) * b + moment[1] * direct) / (n0 * self._norm)
        return Spectrum(omega, sigma, dp_dynamic, g, r, *gained, *condensate, *cloud)

    def processes(self, count: int = 10) -> list[Process]:
        """Return the strongest single processes within 1 of the mode, strongest first."""
        m_sign = -1 if self.mode.label[0] < 0 else 1
        return strongest_processes(self._sums.candidates, self.cloud.kt, self.cloud.n0, m_sign, count)


def build_response(
    condensate: Condensate, block: Block, drive: Drive, cloud: Cloud, sums: PairSums, gamma: float, finest_gamma: float
) -> Response:
    """Join the static and the dynamic terms, both at the cloud's cutoff."""
    mode, grid = drive.mode, condensate.grid
    norm = grid.integrate((condensate.phi * grid.field(mode.basis, mode.s)) ** 2)
    halvings = round(np.log2(sums.e_cut / cloud.e_cut))
    return Response(
        mode=mode,
        cloud=cloud,
        shifts=constant_shifts(condensate, cloud, block, mode),
        dp_static=drive.static_change(cloud.shape_change) / drive.amplitude,
        gamma=gamma,
        finest_gamma=finest_gamma,
        _sums=sums,
        _residues=residues(sums, condensate.g, cloud.kt, cloud.n0, halvings),
        _amplitude=drive.amplitude,
        _norm=norm,
        _number_moment=float(condensate_overlap(condensate, mode.basis, mode.s)) / norm,
        _shape_overlap=float(cloud.shape_change @ mode.s) if mode.basis == condensate.basis else 0.0,
    )
