"""From the oscillator basis to the `Fields`: what the driven mode does to a quasiparticle at each point."""

from __future__ import annotations

import numpy as np

from .arrays import Array
from .condensate import Condensate, compliance
from .drive import Drive
from .fields import Fields
from .oscillator import Basis
from .quasiparticles import Mode, condensate_overlap

_POINTS = 6  # across the thickness of the condensate's surface
_NUDGE = 1e-4  # of a central difference


def _thickness(condensate: Condensate, frequency: float) -> float:
    """Return the length over which the condensate falls off, along a direction with this trap frequency."""
    surface = (2 * frequency * np.sqrt(2 * max(condensate.lambda_0, 1))) ** (-1 / 3)
    return float(min(surface, frequency**-0.5) / (1 + (condensate.g < 0)))  # attraction sharpens the peak


def _axis(condensate: Condensate, mode: Mode, frequency: float) -> Array:
    eigenvalue = max(condensate.lambda_0, 1)
    beyond = mode.energy + max(10 * frequency, 6 * (eigenvalue * frequency**2) ** (1 / 3))
    spacing = min(_thickness(condensate, frequency), 1 / np.sqrt(mode.energy + frequency)) / _POINTS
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
    trap, block = condensate._trap, mode.label.block.unsigned
    turning = 2 * g * condensate_overlap(condensate, mode.basis, mode.s) / mode.energy
    d_coefficients = mode.d + turning * condensate.coefficients if turning else mode.d

    r, z = _axis(condensate, mode, trap.x), _axis(condensate, mode, trap.z)
    off_axis = np.maximum(r, _NUDGE)
    phi, phi_gradient = _with_gradient(condensate.basis, condensate.coefficients, off_axis, z)
    d, d_gradient = _with_gradient(mode.basis, d_coefficients, off_axis, z)
    s = mode.basis.evaluate(mode.s, off_axis, z)
    change = condensate.basis.evaluate(_mean_change(condensate, mode.basis, mode.s, d_coefficients), off_axis, z)

    mu = g * phi**2
    a = g * phi * (2 * mu * s - mode.energy * d / 2)
    current = g / 2 * np.array([*(phi * d_gradient - d * phi_gradient), mode.basis.m * phi * d / off_axis])
    mu_2 = g * ((s**2 + d**2) / 2 + phi * change)
    return Fields(
        trap=trap,
        g=g,
        lambda_0=condensate.lambda_0,
        thickness=_thickness(condensate, trap.stiffest),
        block=block,
        mode_energy=mode.energy,
        r=r,
        z=z,
        mu=mu,
        mu_gradient=2 * g * phi * phi_gradient,
        moment=phi * s,
        a=a,
        current=current,
        mu_2=mu_2,
        push=drive.evaluate(r, z),
        polynomial=tuple(float((block.m + i, block.parity + j) in drive.powers) for i, j in ((0, 0), (2, 0), (0, 2))),
        sharpness=drive.sharpness,
        mean_push=drive.mean,
    )
