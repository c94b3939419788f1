"""The harmonic trap: its potential, and all that follows from its frequencies alone."""

from __future__ import annotations

import math
from dataclasses import dataclass

from scipy.special import zeta

from ..numerics.arrays import Array


@dataclass(frozen=True)
class Trap:
    """A harmonic trap, by its frequency along each axis in omega_r."""

    x: float
    y: float
    z: float

    @classmethod
    def axial(cls, kappa: float) -> Trap:
        """Return the trap with an axis of symmetry and the aspect ratio omega_z/omega_r = kappa."""
        return cls(1.0, 1.0, kappa)

    def along(self, axes: str) -> tuple[float, ...]:
        """Return the frequencies along some axes, such as "yzx"."""
        return tuple(getattr(self, axis) for axis in axes)

    def potential(self, x: Array | float, y: Array | float, z: Array) -> Array:
        """Return V = (omega_x^2 x^2 + omega_y^2 y^2 + omega_z^2 z^2)/2, at points that broadcast together."""
        return ((self.x * x) ** 2 + (self.y * y) ** 2 + (self.z * z) ** 2) / 2

    @property
    def product(self) -> float:
        """The product of the frequencies, which sets the number of states."""
        return self.x * self.y * self.z

    @property
    def stiffest(self) -> float:
        """The highest frequency, which is also the widest spacing of the levels."""
        return max(self.x, self.y, self.z)

    @property
    def middle(self) -> float:
        """The frequency between the other two, which is the radial one if there is an axis.

        It is the scale of every default, because it does not depend on what the axes are called.
        """
        return sorted((self.x, self.y, self.z))[1]

    @property
    def softest(self) -> float:
        """The lowest frequency."""
        return min(self.x, self.y, self.z)

    @property
    def zero_point(self) -> float:
        """The energy of the empty trap's ground state."""
        return (self.x + self.y + self.z) / 2

    def states(self, energy: Array | float) -> Array | float:
        """Return the classical density of states of the empty trap."""
        return energy**2 / (2 * self.product)

    def critical_energy(self, atoms: float) -> float:
        """Return kT_c = (omega_x omega_y omega_z N/zeta(3))^(1/3), at which an ideal gas condenses."""
        return float(self.product * atoms / zeta(3)) ** (1 / 3)

    def thomas_fermi_eigenvalue(self, g: float) -> float:
        """Return lambda_0 without the kinetic energy, or zero if the gas is not repulsive.

            lambda_TF = (15 omega_x omega_y omega_z g/(4 pi))^(2/5)/2

        This is equation (3) of `condensate`.
        """
        return (15 * self.product * max(g, 0.0) / (4 * math.pi)) ** 0.4 / 2
