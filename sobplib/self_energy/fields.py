"""All that the orbits know of the condensate and the driven mode: plain arrays on a mesh."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..basis.labels import AnyBlock
from ..numerics.arrays import Array
from ..trap.harmonic import Trap


@dataclass(frozen=True, eq=False)
class Rings:
    """A mesh ``[z, r]`` about an axis, with even steps from the origin."""

    r: Array
    z: Array

    @property
    def volumes(self) -> Array:
        """The trapezoid weights over all space, with the end correction on the axis."""
        radial = 2 * np.pi * self.r * self.r[1]
        axial = np.full(len(self.z), 2 * self.z[1])
        radial[0] = np.pi * self.r[1] ** 2 / 6
        axial[0] = self.z[1]
        return np.outer(axial, radial)

    def potential(self, trap: Trap) -> Array:
        """Return V."""
        return np.add.outer((trap.z * self.z) ** 2, (trap.x * self.r) ** 2) / 2

    def places(self, x: Array, y: Array, z: Array) -> tuple[Array, ...]:
        """Return the fractional indices of some points with positive coordinates."""
        return z / self.z[1], np.hypot(x, y) / self.r[1]


@dataclass(frozen=True, eq=False)
class Rays:
    """A mesh ``[tilt, turn, distance]`` of rays from the centre through one octant.

    Measured in the ``steps`` along x, y and z, the condensate is nearly a ball, and the distance is the length of the
    position (X, Y, Z). The fields change quickly across the ball's surface and slowly along it, so few rays are
    enough. In place of angles, which are slow to compute, the tilt is R/(X + R) with R^2 = Y^2 + Z^2, and the turn is
    Z/(Y + Z). Each runs from 0 to 1, in an even number of steps.
    """

    steps: Array
    shape: tuple[int, int, int]

    def _angles(self, axis: int) -> tuple[Array, Array, Array]:
        """Return the cosines, the sines and Simpson's weights for the angle of the tilt or of the turn."""
        sine = np.linspace(0, 1, self.shape[axis])
        size = np.hypot(sine, 1 - sine)
        weights = np.resize([2.0, 4.0], len(sine))
        weights[[0, -1]] = 1
        return (1 - sine) / size, sine / size, weights * sine[1] / (3 * size**2)

    @property
    def points(self) -> tuple[Array, Array, Array]:
        """x, y and z, which broadcast to the mesh."""
        (along, across, _) = self._angles(0)
        (cosine, sine, _) = self._angles(1)
        x, y, z = np.outer(self.steps, np.arange(self.shape[2]))
        return along[:, None, None] * x, np.outer(across, cosine)[..., None] * y, np.outer(across, sine)[..., None] * z

    @property
    def volumes(self) -> Array:
        """The weights over all space."""
        (_, across, tilts) = self._angles(0)
        (_, _, turns) = self._angles(1)
        return 8 * self.steps.prod() * np.outer(across * tilts, turns)[..., None] * np.arange(self.shape[2]) ** 2

    def potential(self, trap: Trap) -> Array:
        """Return V."""
        x, y, z = self.points
        return ((trap.x * x) ** 2 + (trap.y * y) ** 2 + (trap.z * z) ** 2) / 2

    def places(self, x: Array, y: Array, z: Array) -> tuple[Array, ...]:
        """Return the fractional indices of some points with positive coordinates."""
        x = x / self.steps[0]
        y = y / self.steps[1] + 1e-12
        z = z / self.steps[2]
        across = np.sqrt(y**2 + z**2)
        tilt = across / (x + across)
        turn = z / (y + z)
        return tilt * (self.shape[0] - 1), turn * (self.shape[1] - 1), np.sqrt(x**2 + across**2)


@dataclass(frozen=True, eq=False)
class Fields:
    """Arrays on a ``mesh``, from the origin to where the condensate and the mode have faded.

    The axes need not have the laboratory's names. On `Rings` z is the axis of symmetry, and on `Rays` x is the softest.

    Attributes
    ----------
    g, lambda_0, thickness : the condensate's coupling, its eigenvalue, and the width of its thinnest surface.
    block, mode_energy : of the driven mode.
    mu, mu_gradient : the mean field g phi^2, and its derivatives in r and z. On `Rays` they are those in x, y and z,
        each divided by its coordinate, which is constant both inside a large condensate and outside it.
    moment : phi s, so that the mode changes the mean field by mu_1 = g phi s.
    a, current : the first-order changes that the condensate's phase makes; J is along r, z and theta, or x, y and z.
    mu_2 : the mean second-order change of the mean field.
    push : the drive P - P_00. It reaches beyond the mesh, so the next three give it everywhere.
    polynomial, sharpness, mean_push : P = r^m z^parity (c_0 + c_1 r^2 + c_2 z^2) exp(-sharpness (r^2 + z^2)), or the
        like in x, y and z; and P_00.
    """

    trap: Trap
    g: float
    lambda_0: float
    thickness: float
    block: AnyBlock
    mode_energy: float
    mesh: Rings | Rays
    mu: Array
    mu_gradient: Array
    moment: Array
    a: Array
    current: Array
    mu_2: Array
    push: Array
    polynomial: tuple[float, ...]
    sharpness: float
    mean_push: float

    @property
    def breathes(self) -> bool:
        """Whether the mode is in the condensate's block, and so trades atoms with the cloud."""
        return not any(self.block)

    @property
    def volumes(self) -> Array:
        """The weights of a quadrature over all space."""
        return self.mesh.volumes

    @property
    def potential(self) -> Array:
        """V - lambda_0."""
        return self.mesh.potential(self.trap) - self.lambda_0
