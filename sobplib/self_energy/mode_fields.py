"""From the oscillator basis to the `Fields`: what the driven mode does to a quasiparticle at each point."""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np

from ..basis.bases import OscillatorStates
from ..basis.cartesian import CartesianBasis
from ..basis.labels import Parities
from ..bogoliubov.condensate import Condensate, compliance
from ..bogoliubov.drive import Drive
from ..bogoliubov.quasiparticles import Mode, condensate_overlap
from ..numerics.arrays import Array
from ..trap.harmonic import Trap
from .fields import Fields, Rays, Rings

_POINTS = 6  # across the thickness of the condensate's surface
_NUDGE = 1e-4  # of a central difference, and away from an axis or a plane
_RAYS = 32  # steps from one axis to another, unless the mode has many nodes


def _thickness(condensate: Condensate, frequency: float) -> float:
    """Return the length over which the condensate falls off, along a direction with this trap frequency."""
    surface = (2 * frequency * np.sqrt(2 * max(condensate.lambda_0, condensate.trap.middle))) ** (-1 / 3)
    return float(min(surface, frequency**-0.5) / (1 + (condensate.g < 0)))  # attraction sharpens the peak


def _line(condensate: Condensate, mode: Mode, frequency: float) -> tuple[float, float]:
    """Return how far a mesh must reach along a direction, and with what step."""
    eigenvalue = max(condensate.lambda_0, condensate.trap.middle)
    beyond = mode.energy + max(10 * frequency, 6 * (eigenvalue * frequency**2) ** (1 / 3))
    spacing = min(_thickness(condensate, frequency), 1 / np.sqrt(mode.energy + frequency)) / _POINTS
    return np.sqrt(2 * (eigenvalue + beyond)) / frequency, spacing


class _OnRings:
    """Evaluates functions about an axis."""

    def __init__(self, condensate: Condensate, mode: Mode) -> None:
        self.trap = condensate.trap
        self.block = mode.basis._block
        self.order = [0, 1]
        self.mesh = Rings(*(np.arange(0, *_line(condensate, mode, each)) for each in self.trap.along("xz")))
        self.points: Sequence[Array] = self.mesh.r, self.mesh.z[:, None]
        self._r = np.maximum(self.mesh.r, _NUDGE)

    def values(self, basis: OscillatorStates, coefficients: Array, dr: float = 0.0, dz: float = 0.0) -> Array:
        return basis.evaluate(coefficients, self._r + dr, self.mesh.z + dz)

    def with_gradient(self, basis: OscillatorStates, coefficients: Array) -> tuple[Array, Array]:
        """The gradient is along r, z and theta, and the last without its factor i."""
        value = self.values(basis, coefficients)
        at = partial(self.values, basis, coefficients)
        slopes = np.array([at(_NUDGE, 0) - at(-_NUDGE, 0), at(0, _NUDGE) - at(0, -_NUDGE)]) / (2 * _NUDGE)
        return value, np.array([*slopes, basis._block[0] * value / self._r])

    def force(self, gradient: Array) -> Array:
        return gradient[:2]


class _OnRays:
    """Evaluates functions without an axis. It sorts the axes by their frequencies, so their names change nothing."""

    def __init__(self, condensate: Condensate, mode: Mode) -> None:
        self.order = np.argsort(condensate.trap.along("xyz"), kind="stable").tolist()
        self._axes = "".join("xyz"[i] for i in self.order)
        frequencies = condensate.trap.along(self._axes)
        widths = condensate._widths[::-1][self.order]
        self.trap = Trap(*frequencies)
        self.block = Parities(*(mode.basis._block[i] for i in self.order))
        reaches, spacings = np.transpose([_line(condensate, mode, each) for each in frequencies]) / widths
        step = min(1.5 * spacings[0], *spacings[1:])  # few orbits visit the tips of a cigar
        tilts, turns = (2 * math.ceil(np.clip(2 * mode.energy / x, _RAYS / 2, _RAYS)) + 1 for x in frequencies[:2])
        self.mesh = Rays(step * widths, (tilts, turns, math.ceil(reaches.max() / step)))
        points = self.mesh.points
        self._nudged = [np.maximum(x, _NUDGE * size) for x, size in zip(points, self.mesh.steps, strict=True)]
        self.points: Sequence[Array] = [points[self.order.index(i)] for i in range(3)]

    def _evaluate(self, basis: Any, coefficients: Array, slopes: bool) -> Array:
        tilts, turns, distances = self.mesh.shape
        x, y, z = (each.swapaxes(1, 2).reshape(tilts * distances, -1) for each in self._nudged)
        found = basis.on_rings(coefficients, self._axes, (x[:, 0], y, z), slopes)
        return found.reshape(-1, tilts, distances, turns).swapaxes(2, 3).copy()

    def values(self, basis: OscillatorStates, coefficients: Array) -> Array:
        return self._evaluate(basis, coefficients, False)[0]

    def with_gradient(self, basis: OscillatorStates, coefficients: Array) -> tuple[Array, Array]:
        found = self._evaluate(basis, coefficients, True)
        return found[0], found[1:]

    def force(self, gradient: Array) -> Array:
        return np.array([slope / x for slope, x in zip(gradient, self._nudged, strict=True)])


def _mean_change(condensate: Condensate, basis: OscillatorStates, s: Array, d: Array) -> Array:
    """Return Y: one quantum in the mode makes the mean condensate phi + Y/2N_0."""
    grid = condensate.grid
    g = condensate.g
    quanta = (s @ s + d @ d) / 2
    push = g * condensate.phi * (3 * grid.field(basis, s) ** 2 + grid.field(basis, d) ** 2)
    force = grid.coefficients(condensate.basis, push - 2 * g * quanta * condensate.phi**3)
    return -quanta * condensate.coefficients - compliance(condensate, condensate.basis)(force)


def mode_fields(drive: Drive) -> Fields:
    """Return the fields of the mode that ``drive`` acts on."""
    condensate = drive.condensate
    mode = drive.mode
    g = drive.condensate.g
    turning = 2 * g * condensate_overlap(condensate, mode.basis, mode.s) / mode.energy
    d_coefficients = mode.d + turning * condensate.coefficients if turning else mode.d

    on = _OnRays(condensate, mode) if isinstance(mode.basis, CartesianBasis) else _OnRings(condensate, mode)
    phi, phi_gradient = on.with_gradient(condensate.basis, condensate.coefficients)
    d, d_gradient = on.with_gradient(mode.basis, d_coefficients)
    s = on.values(mode.basis, mode.s)
    change = on.values(condensate.basis, _mean_change(condensate, mode.basis, mode.s, d_coefficients))

    mu = g * phi**2
    lowest = np.array(mode.basis._block)
    mu_2 = g * ((s**2 + d**2) / 2 + phi * change)
    if isinstance(on.mesh, Rays):
        # The terms of mu_2 nearly cancel, and the end of the basis leaves ripples in the rest that fall between the
        # rays. They would spoil its integral, which is zero, and on which the high shells depend.
        mu_2 -= mu * np.sum(on.mesh.volumes * mu_2) / g if g else 0
    terms = [lowest, *(lowest + 2 * np.eye(len(lowest), dtype=int)[on.order])]
    return Fields(
        trap=on.trap,
        g=g,
        lambda_0=condensate.lambda_0,
        thickness=_thickness(condensate, on.trap.stiffest),
        block=on.block,
        mode_energy=mode.energy,
        mesh=on.mesh,
        mu=mu,
        mu_gradient=on.force(2 * g * phi * phi_gradient),
        moment=phi * s,
        a=g * phi * (2 * mu * s - mode.energy * d / 2),
        current=g / 2 * (phi * d_gradient - d * phi_gradient),
        mu_2=mu_2,
        push=drive.evaluate(*on.points),
        polynomial=tuple(float(tuple(term.tolist()) in drive.powers) for term in terms),
        sharpness=drive.sharpness,
        mean_push=drive.mean,
    )
