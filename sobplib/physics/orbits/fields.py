"""What the driven mode does to a quasiparticle at each point, on a uniform grid."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..condensate import Condensate, compliance
from ..drive import Drive
from ..oscillator import Array, Basis
from ..quasiparticles import Mode, condensate_overlap

_POINTS = 6  # across the thickness of the condensate's surface
_NUDGE = 1e-4  # of a central difference


@dataclass(frozen=True, eq=False)
class Fields:
    """Arrays ``[z, r]`` from the origin to where the condensate and the mode have faded.

    Attributes
    ----------
    mu, mu_gradient : the mean field g phi^2, and its derivatives in r and z.
    moment : phi s, so that the mode changes the mean field by mu_1 = g phi s.
    a, current : the first-order changes that the condensate's phase makes; J has components r, z and theta.
    mu_2 : the mean second-order change of the mean field.
    """

    drive: Drive
    r: Array
    z: Array
    mu: Array
    mu_gradient: Array
    moment: Array
    a: Array
    current: Array
    mu_2: Array

    @property
    def breathes(self) -> bool:
        """Whether the mode is in block (0, 0), and so trades atoms with the cloud."""
        return self.drive.mode.basis == self.drive.condensate.basis


def thickness(condensate: Condensate, frequency: float) -> float:
    """Return the length over which the condensate falls off, along a direction with this trap frequency."""
    surface = (2 * frequency * np.sqrt(2 * max(condensate.lambda_0, 1))) ** (-1 / 3)
    return float(min(surface, frequency**-0.5) / (1 + (condensate.g < 0)))  # attraction sharpens the peak


def volumes(r: Array, z: Array) -> Array:
    """Return the trapezoid weights of a uniform grid over all space, with the end correction on the axis."""
    radial, axial = 2 * np.pi * r * r[1], np.full(len(z), 2 * z[1])
    radial[0], axial[0] = np.pi * r[1] ** 2 / 6, z[1]
    return np.outer(axial, radial)


def _axis(condensate: Condensate, mode: Mode, frequency: float) -> Array:
    eigenvalue = max(condensate.lambda_0, 1)
    beyond = mode.energy + max(10 * frequency, 6 * (eigenvalue * frequency**2) ** (1 / 3))
    spacing = min(thickness(condensate, frequency), 1 / np.sqrt(mode.energy + frequency)) / _POINTS
    return np.arange(0, np.sqrt(2 * (eigenvalue + beyond)) / frequency, spacing)


def _with_gradient(basis: Basis, coefficients: Array, r: Array, z: Array) -> tuple[Array, Array]:
    def at(dr: float, dz: float) -> Array:
        return basis.evaluate(coefficients, r + dr, z + dz)

    return at(0, 0), np.array([at(_NUDGE, 0) - at(-_NUDGE, 0), at(0, _NUDGE) - at(0, -_NUDGE)]) / (2 * _NUDGE)


def _mean_change(condensate: Condensate, basis: Basis, s: Array, d: Array) -> Array:
    """Return Y: one quantum in the mode makes the mean condensate phi + Y/2N_0."""
    grid, g, quanta = condensate.grid, condensate.g, (s @ s + d @ d) / 2
    push = g * condensate.phi * (3 * grid.field(basis, s) ** 2 + grid.field(basis, d) ** 2)
    force = grid.coefficients(condensate.basis, push - 2 * g * quanta * condensate.phi**3)
    return -quanta * condensate.coefficients - compliance(condensate, condensate.basis)(force)


def mode_fields(drive: Drive) -> Fields:
    """Return the fields of the mode that ``drive`` acts on."""
    condensate, mode, g = drive.condensate, drive.mode, drive.condensate.g
    turning = 2 * g * condensate_overlap(condensate, mode.basis, mode.s) / mode.energy
    d_coefficients = mode.d + turning * condensate.coefficients if turning else mode.d

    r, z = _axis(condensate, mode, 1.0), _axis(condensate, mode, condensate.kappa)
    off_axis = np.maximum(r, _NUDGE)
    phi, phi_gradient = _with_gradient(condensate.basis, condensate.coefficients, off_axis, z)
    d, d_gradient = _with_gradient(mode.basis, d_coefficients, off_axis, z)
    s = mode.basis.evaluate(mode.s, off_axis, z)
    change = condensate.basis.evaluate(_mean_change(condensate, mode.basis, mode.s, d_coefficients), off_axis, z)

    mu = g * phi**2
    a = g * phi * (2 * mu * s - mode.energy * d / 2)
    current = g / 2 * np.array([*(phi * d_gradient - d * phi_gradient), mode.basis.m * phi * d / off_axis])
    mu_2 = g * ((s**2 + d**2) / 2 + phi * change)
    return Fields(drive, r, z, mu, 2 * g * phi * phi_gradient, phi * s, a, current, mu_2)
