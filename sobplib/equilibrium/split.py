"""How the cloud is shared between the quantum sums and whatever stands in for the modes above them."""

from dataclasses import dataclass

import numpy as np

from ..numerics.arrays import Array


@dataclass(frozen=True)
class Split:
    """A mode of energy E has the share 1 - chi(E) in the quantum sums, and chi(E) on the orbits.

    A sharp split steps at ``e_cut``. A smooth one rises over the octave below it as y^2 (3 - 2y), with
    y = 2E/e_cut - 1.
    """

    e_cut: float
    smooth: bool = False

    def share(self, energy: Array) -> Array:
        """Return chi."""
        if not self.smooth:
            return 1.0 * (energy > self.e_cut + 1e-9)
        y = np.clip(2 * energy / self.e_cut - 1, 0, 1)
        return y**2 * (3 - 2 * y)

    def slope(self, energy: Array) -> Array:
        """Return d chi/dE of a smooth split."""
        y = np.clip(2 * energy / self.e_cut - 1, 0, 1)
        return 12 / self.e_cut * y * (1 - y)

    @property
    def k_c(self) -> float:
        """The momentum that renormalises the sums. The orbits carry all of that for a smooth split."""
        return 0.0 if self.smooth else float(np.sqrt(2 * self.e_cut))
