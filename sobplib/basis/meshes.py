"""The meshes on which a field is looked up along an orbit: rings about an axis, or rays from the centre.

A mesh holds the part of space in which all coordinates are positive. Its ``block`` tells how a mode goes on from there.
"""

import math
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import numpy as np

from ..numerics.arrays import Array
from ..trap.harmonic import Trap
from .labels import Parities

_NUDGE = 1e-4  # of a central difference, and away from an axis or a plane
_RAYS = 32  # steps from one axis to another, unless the mode has many nodes

Extent = Callable[[float], tuple[float, float]]  # from a trap frequency to the reach and the step along that direction


class Rings:
    """A mesh ``[z, r]`` for a mode in this ``basis``, with even steps from the origin.

    Attributes
    ----------
    axes, steps : the trap's direction for each coordinate, and the step along it.
    order : for each coordinate, its place among those of the basis.
    points : the coordinates in the basis's order, which broadcast to the mesh.
    has_gaps : whether a ripple of a field can fall between the points.
    """

    axes = "xz"
    order = [0, 1]
    has_gaps = False

    def __init__(self, basis: Any, extent: Extent, widths: Array, energy: float) -> None:
        self.trap: Trap = basis.trap
        self.block = basis.block
        self._r, self._z = (np.arange(0, *extent(each)) for each in self.trap.along(self.axes))
        self._nudged = np.maximum(self._r, _NUDGE)
        self.steps = np.array([self._r[1], self._z[1]])
        self.points: Sequence[Array] = self._r, self._z[:, None]

    @property
    def volumes(self) -> Array:
        """The trapezoid weights over all space, with the end correction on the axis."""
        r_step, z_step = self.steps
        radial = 2 * np.pi * self._r * r_step
        radial[0] = np.pi * r_step**2 / 6
        axial = np.full(len(self._z), 2 * z_step)
        axial[0] = z_step
        return np.outer(axial, radial)

    @property
    def potential(self) -> Array:
        """The trap's V."""
        return self.trap.potential(self._r, 0.0, self._z[:, None])

    def places(self, x: Array, y: Array, z: Array) -> tuple[Array, ...]:
        """Return the fractional indices of some points with positive coordinates."""
        return z / self._z[1], np.hypot(x, y) / self._r[1]

    def values(self, basis: Any, coefficients: Array, dr: float = 0.0, dz: float = 0.0) -> Array:
        """Return a function on the mesh."""
        return basis.evaluate(coefficients, self._nudged + dr, self._z + dz)

    def with_gradient(self, basis: Any, coefficients: Array) -> tuple[Array, Array]:
        """Return a function, and its gradient along r, z and theta. The last lacks its factor i."""
        at = partial(self.values, basis, coefficients)
        value = at()
        slopes = np.array([at(_NUDGE, 0) - at(-_NUDGE, 0), at(0, _NUDGE) - at(0, -_NUDGE)]) / (2 * _NUDGE)
        return value, np.array([*slopes, basis.block.m * value / self._nudged])

    def force(self, gradient: Array) -> Array:
        """Return the gradient of an even field as the kernel reads it: along r and z."""
        return gradient[:2]

    def standing_wave(self, position: Array, current: Sequence[Array]) -> tuple[Any, Array]:
        """Return the factor of a mode's real form at any position, and its ``current`` there along x, y and z."""
        x, y, z = position
        radial, axial, around = current
        side = np.copysign(1, z)
        outward = (x + 1j * y) / np.sqrt(x * x + y * y + 1e-30)
        wave = (outward**self.block.m * 2**0.5 if self.block.m else 1) * (side if self.block.parity else 1)
        across = (radial * np.real(wave) - 1j * around * np.imag(wave)) * outward
        return np.real(wave), np.array([across.real, across.imag, axial * side * np.real(wave)])

    def monomials(self, x: Array, y: Array, z: Array) -> tuple[Any, list[Any]]:
        """Return the lowest polynomial of the block in its real form, and the square of each coordinate."""
        lowest = ((x + 1j * y) ** self.block.m).real * 2**0.5 if self.block.m else 1
        return lowest * z if self.block.parity else lowest, [x * x + y * y, z * z]

    def components(self, x: Array, y: Array, z: Array) -> tuple[Array, Array, Array]:
        """Return the components of a vector that each have one symmetry: x + iy, its conjugate, and z."""
        return x + 1j * y, x - 1j * y, z

    def spin(self, position: Sequence[Array], momentum: Array) -> Array:
        """Return the angular momentum about the axis."""
        return position[0] * momentum[1] - position[1] * momentum[0]

    def spread(self, vectors: Array, uniform: Array) -> None:
        """Turn ``vectors[component, ...]`` about the axis, in place, since a standing wave needs every azimuth."""
        turned = (vectors[0] + 1j * vectors[1]) * np.exp(2j * np.pi * uniform)
        vectors[:2] = turned.real, turned.imag


class Rays:
    """A mesh ``[tilt, turn, distance]`` of rays from the centre through one octant. It offers what `Rings` does.

    Its axes are sorted by their frequencies, so that their names change nothing, and x is the softest.

    Measured in the ``steps`` along x, y and z, the condensate is nearly a ball, and the distance is the length of the
    position (X, Y, Z). The fields change quickly across the ball's surface and slowly along it, so few rays are
    enough. In place of angles, which are slow to compute, the tilt is R/(X + R) with R^2 = Y^2 + Z^2, and the turn is
    Z/(Y + Z). Each runs from 0 to 1, in an even number of steps.
    """

    axes = "xyz"
    has_gaps = True

    def __init__(self, basis: Any, extent: Extent, widths: Array, energy: float) -> None:
        """The ``widths`` are the condensate's, as for the axes of a field, and the ``energy`` is the mode's."""
        self.order = np.argsort(basis.trap.along("xyz"), kind="stable").tolist()
        self._names = "".join("xyz"[i] for i in self.order)
        frequencies = basis.trap.along(self._names)
        self.trap = Trap(*frequencies)
        self.block = Parities(*(basis.block[i] for i in self.order))
        widths = widths[::-1][self.order]
        reaches, spacings = np.transpose([extent(each) for each in frequencies]) / widths
        step = min(1.5 * spacings[0], *spacings[1:])  # few orbits visit the tips of a cigar
        self.steps = step * widths
        tilts, turns = (2 * math.ceil(np.clip(2 * energy / x, _RAYS / 2, _RAYS)) + 1 for x in frequencies[:2])
        distances = np.arange(math.ceil(reaches.max() / step))
        self._shape = tilts, turns, len(distances)

        along, across, tilt_weights = _angles(tilts)
        cosine, sine, turn_weights = _angles(turns)
        x, y, z = np.outer(self.steps, distances)
        own = along[:, None, None] * x, np.outer(across, cosine)[..., None] * y, np.outer(across, sine)[..., None] * z
        self._nudged = [np.maximum(each, _NUDGE * size) for each, size in zip(own, self.steps, strict=True)]
        self.points: Sequence[Array] = [own[self.order.index(i)] for i in range(3)]
        self.volumes = 8 * self.steps.prod() * np.outer(across * tilt_weights, turn_weights)[..., None] * distances**2
        self.potential = self.trap.potential(*own)

    def places(self, x: Array, y: Array, z: Array) -> tuple[Array, ...]:
        x = x / self.steps[0]
        y = y / self.steps[1] + 1e-12
        z = z / self.steps[2]
        across = np.sqrt(y**2 + z**2)
        tilts, turns, _ = self._shape
        return across / (x + across) * (tilts - 1), z / (y + z) * (turns - 1), np.sqrt(x**2 + across**2)

    def _evaluate(self, basis: Any, coefficients: Array, slopes: bool) -> Array:
        tilts, turns, distances = self._shape
        x, y, z = (each.swapaxes(1, 2).reshape(tilts * distances, -1) for each in self._nudged)
        found = basis.on_rings(coefficients, self._names, (x[:, 0], y, z), slopes)
        return found.reshape(-1, tilts, distances, turns).swapaxes(2, 3).copy()

    def values(self, basis: Any, coefficients: Array) -> Array:
        return self._evaluate(basis, coefficients, False)[0]

    def with_gradient(self, basis: Any, coefficients: Array) -> tuple[Array, Array]:
        found = self._evaluate(basis, coefficients, True)
        return found[0], found[1:]

    def force(self, gradient: Array) -> Array:
        """Divide each derivative by its coordinate. That is constant both inside a large condensate and outside it."""
        return np.array([slope / x for slope, x in zip(gradient, self._nudged, strict=True)])

    def standing_wave(self, position: Array, current: Sequence[Array]) -> tuple[Any, Array]:
        sides = np.copysign(1, position)
        factor = np.prod(sides[np.flatnonzero(self.block)], axis=0)
        return factor, factor * sides * current

    def monomials(self, x: Array, y: Array, z: Array) -> tuple[Any, list[Any]]:
        odd = [each for each, parity in zip((x, y, z), self.block, strict=True) if parity]
        return np.prod(odd, axis=0), [x * x, y * y, z * z]

    def components(self, x: Array, y: Array, z: Array) -> tuple[Array, Array, Array]:
        return x, y, z

    def spin(self, position: Sequence[Array], momentum: Array) -> Array:
        """Take the axis about which the trap is roundest."""
        i, j = (0, 1) if self.trap.y / self.trap.x < self.trap.z / self.trap.y else (1, 2)
        return position[i] * momentum[j] - position[j] * momentum[i]

    def spread(self, vectors: Array, uniform: Array) -> None:
        """One octant stands for all."""


def _angles(count: int) -> tuple[Array, Array, Array]:
    """Return the cosines, the sines and Simpson's weights for the angle of the tilt or of the turn."""
    sine = np.linspace(0, 1, count)
    size = np.hypot(sine, 1 - sine)
    weights = np.resize([2.0, 4.0], count)
    weights[[0, -1]] = 1
    return (1 - sine) / size, sine / size, weights * sine[1] / (3 * size**2)


Mesh = Rings | Rays
