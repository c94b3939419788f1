"""The oscillator basis of a trap with three frequencies, and its Gauss grids.

A function with given parities is a vector of coefficients of X_{n_x}(x) Y_{n_y}(y) Z_{n_z}(z), with n_x
running fastest. A field is an array ``[z, y, x]`` on the octant in which all three are positive.
"""

from dataclasses import dataclass
from functools import cached_property, lru_cache, reduce

import numpy as np
from numpy.typing import ArrayLike

from ..numerics.arrays import Array, may_underflow, read_only
from ..numerics.interpolation import gauss_panels
from ..trap.harmonic import Trap
from .bases import OscillatorStates, Quadrature, Tables, along_axes, line_functions, line_rule
from .labels import Parities


@dataclass(frozen=True)
class CartesianBasis(OscillatorStates):
    """The states with these ``parities`` in x, y and z, and with omega_x n_x + omega_y n_y + omega_z n_z <= limit."""

    block: Parities

    @property
    def parities(self) -> Parities:
        """Whether the states are even (0) or odd (1) in x, y and z."""
        return self.block

    @cached_property
    def _quanta(self) -> Array:
        """The energy above the ground state, of all products."""
        frequencies = self.trap.along("zyx")
        spare = self.limit - np.dot(frequencies, self.parities[::-1]) + 1e-9
        ladders = [
            frequency * np.arange(parity, parity + spare / frequency, 2)
            for frequency, parity in zip(frequencies, self.parities[::-1], strict=True)
        ]
        return reduce(np.add.outer, ladders)

    @cached_property
    def mask(self) -> Array:
        return read_only(self._quanta <= self.limit + 1e-9)

    @property
    def quantum_numbers(self) -> Array:
        """n_x, n_y and n_z, as ``[state, direction]``."""
        return 2 * np.argwhere(self.mask)[:, ::-1] + self.parities

    @property
    def energies(self) -> Array:
        """The oscillator energy of each state, zero-point energy included."""
        return self._quanta[self.mask] + self.trap.zero_point

    def _box(self, coefficients: Array) -> Array:
        """Return ``[..., n_z, n_y, n_x]`` from ``coefficients[state, ...]``, with zeros beyond the limit."""
        box = np.zeros((*coefficients.shape[1:], *self.mask.shape), coefficients.dtype)
        box[..., self.mask] = np.moveaxis(coefficients, 0, -1)
        return box

    def expand(self, coefficients: Array, tables: Tables) -> Array:
        return np.moveaxis(along_axes(self._box(coefficients), tables), (-3, -2, -1), (0, 1, 2))

    def project(self, weighted: Array, tables: Tables, out: Array | None = None) -> Array:
        box = along_axes(np.moveaxis(weighted, (0, 1, 2), (-3, -2, -1)), tuple(table.T for table in tables))
        coefficients = np.moveaxis(box[..., self.mask], -1, 0)
        if out is not None:
            out[:] = coefficients
        return coefficients

    def operator(self, weighted: Array, tables: Tables) -> Array:
        """Fill the matrix in tiles, one for each two functions of the axis that has fewest."""
        order = np.argsort(self.mask.shape)
        outer, middle, inner = (tables[i] for i in order)
        mask = self.mask.transpose(order)
        numbers = (np.cumsum(self.mask) - 1).reshape(self.mask.shape).transpose(order)
        by_inner = (inner.T * weighted.transpose(order)[..., None, :]) @ inner
        matrix = np.empty((self.size, self.size))
        layers = [np.nonzero(layer) for layer in mask]
        for k, (j, i) in enumerate(layers):
            for other, (other_j, other_i) in enumerate(layers[: k + 1]):
                plane = np.tensordot(
                    outer[:, k] * outer[:, other], by_inner[..., : i.max() + 1, : other_i.max() + 1], 1
                )
                pairs = middle[:, : j.max() + 1, None] * middle[:, None, : other_j.max() + 1]
                tile = np.tensordot(pairs, plane, (0, 0))[j[:, None], other_j, i[:, None], other_i]
                rows = numbers[k, j, i]
                columns = numbers[other, other_j, other_i]
                matrix[rows[:, None], columns] = tile
                matrix[columns[:, None], rows] = tile.T
        return matrix

    def _functions(self, axis: str, points: Array, slopes: bool = False) -> Array:
        """Return the functions of one direction as ``[*points, n]``. With ``slopes``, stack their derivatives on."""
        frequency = getattr(self.trap, axis)
        parity = getattr(self.parities, axis)
        n = parity + 2 * np.arange(self.mask.shape["zyx".index(axis)])
        both = line_functions(points.ravel(), frequency, n[-1] + 2).reshape(*points.shape, -1)
        if not slopes:
            return both[..., n]
        lowered = np.sqrt(n) * both[..., n - 1]
        raised = np.sqrt(n + 1) * both[..., n + 1]
        return np.array([both[..., n], np.sqrt(frequency / 2) * (lowered - raised)])

    @may_underflow
    def evaluate(self, coefficients: Array, x: ArrayLike, y: ArrayLike, z: ArrayLike) -> Array:
        """Return the function with these coefficients as an array ``[z, y, x]``."""
        points = (np.array(each, float, ndmin=1) for each in (z, y, x))
        return self.expand(np.asarray(coefficients, float), tuple(map(self._functions, "zyx", points)))

    @may_underflow
    def on_rings(self, coefficients: Array, axes: str, points: Tables, slopes: bool = False) -> Array:
        """Return a function on rings about the first of the ``axes``, and with ``slopes`` its gradient in their order.

        The first coordinate is ``[ring]``, and the other two are ``[ring, point]``. So is each row of the result.
        """
        box = self._box(coefficients).transpose(["zyx".index(axis) for axis in axes])
        found = np.empty((1 + 3 * slopes, *points[1].shape))
        for rings in np.array_split(np.arange(len(points[0])), len(points[0]) // 200 + 1):
            first, second, third = (
                self._functions(axis, each[rings], slopes).reshape(1 + slopes, *each[rings].shape, -1)
                for axis, each in zip(axes, points, strict=True)
            )
            planes = np.tensordot(first, box, 1)
            for out, (i, j, k) in zip(found, [(0, 0, 0), (1, 0, 0), (0, 1, 0), (0, 0, 1)], strict=False):
                out[rings] = np.einsum("rpn,rpn->rp", second[j] @ planes[i], third[k])
        return found

    def sample(self, coefficients: Array, distances: Array, widths: Array) -> tuple[Array, Array, Array]:
        cosines, shares = gauss_panels(np.array([0, 1]), 8)
        angles = np.pi / 12 * (np.arange(6) + 0.5)
        across = np.outer(distances, np.sqrt(1 - cosines**2)).reshape(-1, 1)
        x = np.outer(distances, cosines).ravel() / self.trap.x
        y = across * np.cos(angles) / self.trap.y
        z = across * np.sin(angles) / self.trap.z
        (values,) = self.on_rings(coefficients, "xyz", (x, y, z))
        return (
            values,
            self.trap.potential(x[:, None], y, z),
            np.outer(distances**2 * widths, shares).repeat(len(angles)),
        )


class CartesianGrid(Quadrature):
    """Quadrature points ``x``, ``y`` and ``z`` in one octant, with weights that integrate over all space."""

    axes = "zyx"

    @property
    def x(self) -> Array:
        """The points along x."""
        return self.points[2]

    @property
    def y(self) -> Array:
        """The points along y."""
        return self.points[1]

    @cached_property
    def _lines(self) -> list[Array]:
        lines = zip(self.points, self.trap.along(self.axes), strict=True)
        return [line_functions(x, frequency, int(self.limit / frequency) + 2) for x, frequency in lines]

    def tables(self, basis: CartesianBasis, shape: tuple[int, ...] | None = None) -> Tables:
        cuts = zip(self._lines, shape or self.weights.shape, basis.parities[::-1], basis.mask.shape, strict=True)
        return tuple(np.ascontiguousarray(line[:points, parity::2][:, :count]) for line, points, parity, count in cuts)


@lru_cache(maxsize=4)
def cartesian_grid(trap: Trap, limit: float, factors: int, sharpness: float) -> CartesianGrid:
    """Return the grid that is exact for a product of ``factors`` basis functions and exp(-sharpness r^2)."""
    return CartesianGrid.of(trap, limit, [line_rule(each, limit, factors, sharpness) for each in trap.along("zyx")])
