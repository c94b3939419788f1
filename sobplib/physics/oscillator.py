"""The harmonic-oscillator basis, and the Gauss grids on which its products are integrated.

A function in block (m, parity) is a vector of coefficients of R_{n_r, m}(r) Z_{n_z}(z), with n_r
running fastest. A field is an array ``[z, r]`` on the half space z > 0.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property, lru_cache

import numpy as np
from numpy.typing import ArrayLike
from scipy.linalg import eigvalsh_tridiagonal
from scipy.special import gammaln, xlogy

from .arrays import Array, lock_fields, may_underflow, read_only

Tables = tuple[Array, Array]  # axial [z, n_z] and radial [r, n_r]


def _recur(x: Array, log_first: Array, diagonal: Array, coupling: Array) -> Array:
    """Solve x f_n = b_{n-1} f_{n-1} + a_n f_n + b_n f_{n+1} for ``f[x, n]``.

    The scale is carried as a logarithm, because f_0 underflows where f_n is still large.
    """
    values = np.empty((len(diagonal), len(x)))
    previous, current, log_scale = np.zeros_like(x), np.ones_like(x), log_first
    for n in range(len(diagonal)):
        if n % 16 == 0:
            size = np.hypot(previous, current)
            previous, current, log_scale = previous / size, current / size, log_scale + np.log(size)
            scale = np.exp(log_scale)
        values[n] = current * scale
        following = ((x - diagonal[n]) * current - coupling[n - 1] * previous) / coupling[n]
        previous, current = current, following
    return np.ascontiguousarray(values.T)


def radial_functions(r: Array, m: int, count: int) -> Array:
    """Return ``R[r, n_r]``, normalised so that the integral of R^2 2 pi r dr is 1."""
    n, x = np.arange(count), r**2
    log_first = (xlogy(m, x) - x - gammaln(m + 1) - np.log(np.pi)) / 2
    return _recur(x, log_first, 2.0 * n + m + 1, -np.sqrt((n + 1.0) * (n + 1 + m)))


def axial_functions(z: Array, kappa: float, count: int) -> Array:
    """Return ``Z[z, n_z]`` of both parities, normalised on the whole axis."""
    log_first = np.log(kappa / np.pi) / 4 - kappa * z**2 / 2
    return _recur(np.sqrt(kappa) * z, log_first, np.zeros(count), np.sqrt(np.arange(1, count + 1) / 2))


class Staircase:
    """Products of an axial and a radial function: the i-th axial one goes with the first ``counts[i]`` radial ones."""

    def __init__(self, counts: Array) -> None:
        self._counts = counts

    @cached_property
    def _rows(self) -> list[slice]:
        ends = np.cumsum(self._counts).tolist()
        return [slice(start, end) for start, end in zip([0, *ends], ends, strict=False)]

    @cached_property
    def _mask(self) -> Array:
        return np.arange(self._counts.max(initial=0)) < self._counts[:, None]

    @property
    def size(self) -> int:
        """The number of states."""
        return int(self._counts.sum())


@dataclass(frozen=True)
class Basis(Staircase):
    """The states of one block with 2 n_r + m + kappa n_z <= limit."""

    kappa: float
    limit: float
    m: int = 0
    parity: int = 0

    @cached_property
    def _counts(self) -> Array:  # type: ignore[override]
        """The number of radial states that go with each axial state."""
        room = self.limit - self.m + 1e-9
        axial = np.arange(self.parity, np.floor(room / self.kappa) + 1, 2)
        return ((room - self.kappa * axial) // 2).astype(int) + 1

    @property
    def n_r(self) -> Array:
        """The radial quantum number of each state."""
        return np.nonzero(self._mask)[1]

    @property
    def n_z(self) -> Array:
        """The axial quantum number of each state."""
        return 2 * np.nonzero(self._mask)[0] + self.parity

    @property
    def energies(self) -> Array:
        """The oscillator energy of each state, zero-point energy included."""
        return 2 * self.n_r + self.m + 1 + self.kappa * (self.n_z + 0.5)

    @may_underflow
    def evaluate(self, coefficients: Array, r: ArrayLike, z: ArrayLike) -> Array:
        """Return the function with these coefficients as an array ``[z, r]``."""
        n_axial, n_radial = self._mask.shape
        axial = axial_functions(np.array(z, float, ndmin=1), self.kappa, 2 * n_axial)
        radial = radial_functions(np.abs(np.array(r, float, ndmin=1)), self.m, n_radial)
        return expand(self, coefficients, (axial[:, self.parity :: 2], radial))


def expand(basis: Staircase, coefficients: Array, tables: Tables) -> Array:
    """Sum ``coefficients[state, ...]`` to a field ``[z, r, ...]``: radial products, then axial."""
    axial, radial = tables
    partial = np.empty((axial.shape[1], len(radial), *coefficients.shape[1:]), radial.dtype)
    for out, rows in zip(partial, basis._rows, strict=True):
        np.matmul(radial[:, : rows.stop - rows.start], coefficients[rows], out=out)
    return (axial @ partial.reshape(len(partial), -1)).reshape(len(axial), *partial.shape[1:])


def project(basis: Staircase, weighted: Array, tables: Tables, out: Array | None = None) -> Array:
    """The transpose of `expand`: a field times its quadrature weights becomes coefficients."""
    axial, radial = tables
    partial = (axial.T @ weighted.reshape(len(axial), -1)).reshape(-1, *weighted.shape[1:])
    coefficients = np.empty((basis.size, *weighted.shape[2:]), radial.dtype) if out is None else out
    for slab, rows in zip(partial, basis._rows, strict=True):
        np.matmul(radial[:, : rows.stop - rows.start].T, slab, out=coefficients[rows])
    return coefficients


def pack(basis: Staircase, rectangle: Array) -> Array:
    """Keep the entries of ``rectangle[axial, radial, ...]`` that are states of the basis."""
    return rectangle[basis._mask]


def operator(basis: Basis, weighted: Array, tables: Tables) -> Array:
    """Return the matrix of a field, given times its quadrature weights, within one block."""
    axial, radial = tables
    by_height = (radial.T * weighted[:, None, :]) @ radial
    matrix = np.empty((basis.size, basis.size))
    for i, rows in enumerate(basis._rows):
        count = rows.stop - rows.start  # later axial states have no more radial ones than this
        slab = np.tensordot(axial[:, i, None] * axial[:, i:], by_height[:, :count, :count], (0, 0))
        lower = slab[basis._mask[i:, :count]]
        matrix[rows.start :, rows] = lower
        matrix[rows, rows.start :] = lower.T
    return matrix


@dataclass(frozen=True, eq=False)
class Grid:
    """Quadrature points ``r`` and ``z > 0``, with weights that integrate over all space."""

    kappa: float
    limit: float
    r: Array
    z: Array
    r_weights: Array
    z_weights: Array
    _radial: dict[int, Array] = field(default_factory=dict, repr=False)

    def __post_init__(self) -> None:
        lock_fields(self)

    @cached_property
    def weights(self) -> Array:
        """The volume that each point ``[z, r]`` stands for."""
        return read_only(np.outer(self.z_weights, self.r_weights))

    @cached_property
    def potential(self) -> Array:
        """The trap V = (r^2 + kappa^2 z^2)/2 at each point."""
        return read_only((self.r**2 + (self.kappa * self.z[:, None]) ** 2) / 2)

    @cached_property
    def _axial(self) -> Array:
        return axial_functions(self.z, self.kappa, int(self.limit / self.kappa) + 2)

    def _tables(self, basis: Basis, shape: tuple[int, ...] | None = None) -> Tables:
        """The basis functions at the points, or at the innermost ``shape`` of them."""
        n_axial, n_radial = basis._mask.shape
        if basis.m not in self._radial:
            count = int(self.limit - basis.m) // 2 + 2
            self._radial[basis.m] = radial_functions(self.r, basis.m, count)
        n_z, n_r = shape or self.weights.shape
        axial = self._axial[:n_z, basis.parity :: 2][:, :n_axial]
        return np.ascontiguousarray(axial), self._radial[basis.m][:n_r, :n_radial]

    @may_underflow
    def integrate(self, values: Array) -> float:
        """Integrate a field that is even in z over all space."""
        return float(np.sum(self.weights * values))

    @may_underflow
    def field(self, basis: Basis, coefficients: Array) -> Array:
        """Return the function with these coefficients at the points."""
        return expand(basis, coefficients, self._tables(basis))

    @may_underflow
    def coefficients(self, basis: Basis, values: Array) -> Array:
        """Return the overlap of a field with each state of the basis."""
        return project(basis, self.weights * values, self._tables(basis))

    def _multiplier(self, basis: Basis, values: Array) -> Callable[[Array], Array]:
        """Return the product with `matrix`, as a function that never forms it."""
        (axial, radial), weighted = self._tables(basis), self.weights * values

        def multiply(coefficients: Array) -> Array:
            rectangle = np.zeros(basis._mask.shape)
            rectangle[basis._mask] = coefficients
            return pack(basis, axial.T @ (weighted * (axial @ rectangle @ radial.T) @ radial))

        return multiply

    @may_underflow
    def matrix(self, basis: Basis, values: Array) -> Array:
        """Return the matrix of a field that is even in z and fades away from the centre."""
        weighted = crop(self.weights * values, 1e-15)
        return operator(basis, weighted, self._tables(basis, weighted.shape))


def crop(values: Array, tolerance: float) -> Array:
    """Drop the outer rows and columns in which a field is below ``tolerance`` of its peak."""
    z, r = np.nonzero(np.abs(values) >= tolerance * np.abs(values).max())
    return values[: z.max() + 1, : r.max() + 1]


@lru_cache(maxsize=8)
def gauss_grid(kappa: float, limit: float, factors: int = 4, sharpness: float = 0.0) -> Grid:
    """Return the grid that is exact for a product of ``factors`` basis functions.

    The product may also hold exp(-sharpness (r^2 + z^2)) and a quadratic. With four factors the
    points reach over the whole region that the basis can fill.
    """
    n = np.arange(int(factors * limit / 4) + 3)
    r = np.sqrt(eigvalsh_tridiagonal(2.0 * n + 1, n[1:].astype(float)))
    r_weights = 1 / np.sum(radial_functions(r, 0, len(n)) ** 2, axis=1)
    n = np.arange(2 * (int(factors * limit / kappa / 4) + 2))
    z = eigvalsh_tridiagonal(np.zeros(len(n)), np.sqrt(n[1:] / 2))[len(n) // 2 :]
    z_weights = 2 / np.sum(axial_functions(z, 1.0, len(n)) ** 2, axis=1)
    r_scale, z_scale = np.sqrt(factors / 2 + sharpness), np.sqrt(kappa * factors / 2 + sharpness)
    return Grid(kappa, limit, r / r_scale, z / z_scale, r_weights / r_scale**2, z_weights / z_scale)
