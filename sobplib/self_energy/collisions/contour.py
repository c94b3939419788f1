"""The few complex frequencies at which the Boltzmann equation is solved, and the interpolation between them."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...numerics.arrays import Array, read_only
from ...numerics.poles import Entry

_SPACING = 1.2  # between the points, in their height


@dataclass(frozen=True)
class Contour:
    """Points that lie ``gamma`` above the mode's energy ``centre``, and higher towards the ends of the ``window``.

    A causal function is smooth on the scale of the height, so these points resolve gamma near the mode. Farther
    off they would blur a sharp resonance, but collisions leave few, and those hardly drive the mode.
    """

    centre: float
    gamma: float
    window: float

    @cached_property
    def points(self) -> Array:
        """The complex frequencies."""
        upper = [1j * self.gamma]
        while upper[-1].real < 1.2 * self.window:
            distance = upper[-1].real + _SPACING * upper[-1].imag
            upper.append(distance + 1j * (self.gamma + distance * min(0.07 + distance / (6 * self.centre), 0.5)))
        return read_only(self.centre + np.append(-np.conj(upper[:0:-1]), upper))

    def memory(self, omega: float) -> float:
        """Return for how long a ringing at this frequency is followed."""
        return float(2 * np.pi / (_SPACING * np.interp(omega, self.points.real, self.points.imag)))

    def panels(self, top: float) -> Array:
        """Return edges from 0 to ``top``. On each panel, 1/(z - omega) is a polynomial for every z of the contour."""
        near = self.points.real[(len(self.points) // 2 + 1) % 2 :: 2]
        edges = [0.0, *near[(near > 0) & (near < 3 * self.centre)]]
        while edges[-1] < top:
            edges.append(1.7 * edges[-1])
        return np.array(edges)

    def _shapes(self, z: Array) -> Array:
        """Return a straight line, and poles at the mirror images of the points."""
        poles = self.points[1:-1, None].conj()
        return np.vstack([np.ones(len(z)), (z - self.centre) / self.window, -poles.imag / (z - poles)])

    @cached_property
    def _inverse(self) -> Array:
        return np.linalg.inv(self._shapes(self.points))

    def weights(self, z: Array) -> Array:
        """Return ``[point, z]``: how values at the points give those at ``z``, by a function with no pole above."""
        return self._inverse @ self._shapes(z)


@dataclass(frozen=True, eq=False)
class Interpolated:
    """Functions with the ``values[..., point]`` on a contour."""

    contour: Contour
    values: Array

    def __call__(self, omega: Array | float, gamma: float, entry: Entry = ()) -> Array:
        """Return them at omega + i gamma, with the axes of ``omega`` last. An ``entry`` picks some."""
        weights = self.contour.weights(np.ravel(omega) + 1j * gamma)
        values = self.values[entry]
        return (values @ weights).reshape(values.shape[:-1] + np.shape(omega))

    at = on_grid = __call__  # with the values ``[output, input, point]``, this is a `Term`
