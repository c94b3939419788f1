"""All that the orbits know of the condensate and the driven mode: plain arrays on a uniform grid."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from .arrays import Array
from .labels import GROUND, BlockLabel
from .trap import Trap


@dataclass(frozen=True, eq=False)
class Fields:
    """Arrays ``[z, r]`` from the origin to where the condensate and the mode have faded.

    Attributes
    ----------
    g, lambda_0, thickness : the condensate's coupling, its eigenvalue, and the width of its thinnest surface.
    block, mode_energy : of the driven mode.
    mu, mu_gradient : the mean field g phi^2, and its derivatives in r and z.
    moment : phi s, so that the mode changes the mean field by mu_1 = g phi s.
    a, current : the first-order changes that the condensate's phase makes; J has components r, z and theta.
    mu_2 : the mean second-order change of the mean field.
    push : the drive P - P_00. It reaches beyond the grid, so the next three give it everywhere.
    polynomial, sharpness, mean_push : P = r^m z^parity (c_0 + c_1 r^2 + c_2 z^2) exp(-sharpness (r^2 + z^2)), and P_00.
    """

    trap: Trap
    g: float
    lambda_0: float
    thickness: float
    block: BlockLabel
    mode_energy: float
    r: Array
    z: Array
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
        return self.block == GROUND

    @property
    def volumes(self) -> Array:
        """The trapezoid weights over all space, with the end correction on the axis."""
        radial, axial = 2 * np.pi * self.r * self.r[1], np.full(len(self.z), 2 * self.z[1])
        radial[0], axial[0] = np.pi * self.r[1] ** 2 / 6, self.z[1]
        return np.outer(axial, radial)

    @property
    def potential(self) -> Array:
        """V - lambda_0."""
        return np.add.outer((self.trap.z * self.z) ** 2, self.r**2) / 2 - self.lambda_0
