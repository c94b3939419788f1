"""The oscillator basis of a trap with an axis, and the Gauss grids on which its products are integrated.

A function in block (m, parity) is a vector of coefficients of R_{n_r, m}(r) Z_{n_z}(z), with n_r
running fastest. A field is an array ``[z, r]`` on the half space z > 0.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.linalg import eigvalsh_tridiagonal
from scipy.special import gammaln, xlogy

from ..numerics.arrays import Array, may_underflow, read_only
from ..trap.harmonic import Trap
from .bases import OscillatorStates, Quadrature, States, Tables, line_functions, line_rule, recur
from .labels import BlockLabel


def radial_functions(r: Array, m: int, count: int, frequency: float = 1.0) -> Array:
    """Return ``R[r, n_r]``, normalised so that the integral of R^2 2 pi r dr is 1."""
    n = np.arange(count)
    x = frequency * r**2
    log_first = (xlogy(m, x) - x - gammaln(m + 1) - np.log(np.pi / frequency)) / 2
    return recur(x, log_first, 2.0 * n + m + 1, -np.sqrt((n + 1.0) * (n + 1 + m)))


class Staircase(States):
    """Products of an axial and a radial function: the i-th axial one goes with the first ``counts[i]`` radial ones."""

    def __init__(self, counts: Array) -> None:
        self._counts = counts

    @cached_property
    def _rows(self) -> list[slice]:
        ends = np.cumsum(self._counts).tolist()
        return [slice(start, end) for start, end in zip([0, *ends], ends, strict=False)]

    @cached_property
    def mask(self) -> Array:
        return read_only(np.arange(self._counts.max(initial=0)) < self._counts[:, None])

    def expand(self, coefficients: Array, tables: Tables) -> Array:
        axial, radial = tables
        partial = np.empty((axial.shape[1], len(radial), *coefficients.shape[1:]), radial.dtype)
        for out, rows in zip(partial, self._rows, strict=True):
            np.matmul(radial[:, : rows.stop - rows.start], coefficients[rows], out=out)
        return (axial @ partial.reshape(len(partial), -1)).reshape(len(axial), *partial.shape[1:])

    def project(self, weighted: Array, tables: Tables, out: Array | None = None) -> Array:
        axial, radial = tables
        partial = (axial.T @ weighted.reshape(len(axial), -1)).reshape(-1, *weighted.shape[1:])
        coefficients = np.empty((self.size, *weighted.shape[2:]), radial.dtype) if out is None else out
        for slab, rows in zip(partial, self._rows, strict=True):
            np.matmul(radial[:, : rows.stop - rows.start].T, slab, out=coefficients[rows])
        return coefficients

    def operator(self, weighted: Array, tables: Tables) -> Array:
        axial, radial = tables
        by_height = (radial.T * weighted[:, None, :]) @ radial
        matrix = np.empty((self.size, self.size))
        for i, rows in enumerate(self._rows):
            count = rows.stop - rows.start  # later axial states have no more radial ones than this
            slab = np.tensordot(axial[:, i, None] * axial[:, i:], by_height[:, :count, :count], (0, 0))
            lower = slab[self.mask[i:, :count]]
            matrix[rows.start :, rows] = lower
            matrix[rows, rows.start :] = lower.T
        return matrix

    def add_mapped(self, total: Array, source: Staircase, coefficients: Array, factors: Tables, banded: bool) -> None:
        if not banded:
            super().add_mapped(total, source, coefficients, factors, banded)
            return
        axial, radial = factors
        for i, j in np.argwhere(np.abs(axial) > 1e-9 * np.abs(axial).max()):
            step = axial[i, j] * radial[: self._counts[i], : source._counts[j]]
            total[self._rows[i]] += step.astype(total.dtype) @ coefficients[source._rows[j]]


@dataclass(frozen=True)
class Basis(Staircase, OscillatorStates):
    """The states of one block with omega_r (2 n_r + m) + omega_z n_z <= limit."""

    block: BlockLabel

    @cached_property
    def _counts(self) -> Array:  # type: ignore[override]
        """The number of radial states that go with each axial state."""
        room = self.limit / self.trap.x - self.block.m + 1e-9
        spacing = self.trap.z / self.trap.x
        axial = np.arange(self.block.parity, np.floor(room / spacing) + 1, 2)
        return ((room - spacing * axial) // 2).astype(int) + 1

    @property
    def n_r(self) -> Array:
        """The radial quantum number of each state."""
        return np.nonzero(self.mask)[1]

    @property
    def n_z(self) -> Array:
        """The axial quantum number of each state."""
        return 2 * np.nonzero(self.mask)[0] + self.block.parity

    @property
    def energies(self) -> Array:
        """The oscillator energy of each state, zero-point energy included."""
        return self.trap.x * (2 * self.n_r + self.block.m + 1) + self.trap.z * (self.n_z + 0.5)

    @may_underflow
    def evaluate(self, coefficients: Array, r: ArrayLike, z: ArrayLike) -> Array:
        """Return the function with these coefficients as an array ``[z, r]``."""
        n_axial, n_radial = self.mask.shape
        axial = line_functions(np.array(z, float, ndmin=1), self.trap.z, 2 * n_axial)
        radial = radial_functions(np.abs(np.array(r, float, ndmin=1)), self.block.m, n_radial, self.trap.x)
        return self.expand(coefficients, (axial[:, self.block.parity :: 2], radial))

    def in_space(self, coefficients: Array, x: Array, y: Array, z: Array, is_sine: bool) -> Array:
        r = np.hypot(x, y[:, None])
        angle = self.block.m * np.arctan2(y[:, None], x)
        wave = np.sin(angle) if is_sine and self.block.m else np.cos(angle)
        return self.evaluate(coefficients, r.ravel(), z).reshape(-1, *r.shape) * wave

    def sample(self, coefficients: Array, distances: Array, widths: Array) -> tuple[Array, Array, Array]:
        r = distances / self.trap.x
        z = distances / self.trap.z
        volumes = np.outer(widths, distances * widths)
        return self.evaluate(coefficients, r, z), self.trap.potential(r, 0.0, z[:, None]), volumes


@dataclass(frozen=True, eq=False)
class Grid(Quadrature):
    """Quadrature points ``r`` and ``z > 0``, with weights that integrate over all space."""

    _radial: dict[int, Array] = field(default_factory=dict, repr=False)  # the functions of each m
    axes = "zx"

    @property
    def r(self) -> Array:
        """The distances from the axis."""
        return self.points[1]

    @cached_property
    def _axial(self) -> Array:
        return line_functions(self.z, self.trap.z, int(self.limit / self.trap.z) + 2)

    def tables(self, basis: Basis, shape: tuple[int, ...] | None = None) -> Tables:
        m, parity = basis.block
        if m not in self._radial:
            count = int(self.limit / self.trap.x - m) // 2 + 2
            self._radial[m] = radial_functions(self.r, m, count, self.trap.x)
        n_axial, n_radial = basis.mask.shape
        n_z, n_r = shape or self.weights.shape
        axial = self._axial[:n_z, parity::2][:, :n_axial]
        return np.ascontiguousarray(axial), self._radial[m][:n_r, :n_radial]

    def core(self, tables: Tables, envelope: Array, tolerance: float) -> tuple[States, Tables]:
        """Turn the axial and the radial functions so that few reach the envelope, and choose among their products."""
        rows, columns = envelope.shape
        z_weights, r_weights = self.line_weights
        weights = z_weights[:rows] * envelope.max(1), r_weights[:columns] * envelope.max(0)
        axial, radial = (np.linalg.eigh(x.T * w @ x)[1][:, ::-1] for x, w in zip(tables, weights, strict=True))
        weighted = self.weights[:rows, :columns] * envelope
        reach = ((tables[0] @ axial) ** 2).T @ weighted @ (tables[1] @ radial) ** 2  # at least |envelope state|^2
        rising = np.sort(reach, axis=None)
        dropped = int(np.searchsorted(np.cumsum(rising), tolerance**2))
        kept = reach >= rising[min(dropped, len(rising) - 1)]
        counts = np.maximum.accumulate((kept * np.arange(1, kept.shape[1] + 1)).max(axis=1)[::-1])[::-1]
        return Staircase(counts[counts > 0]), (axial[:, : np.count_nonzero(counts)], radial[:, : counts[0]])

    def multiplier(self, basis: Any, values: Array) -> Callable[[Array], Array]:
        """For one function, whole rectangles are quicker than the rows of a staircase."""
        axial, radial = self.tables(basis)
        weighted = self.weights * values

        def multiply(coefficients: Array) -> Array:
            rectangle = np.zeros(basis.mask.shape)
            rectangle[basis.mask] = coefficients
            return (axial.T @ (weighted * (axial @ rectangle @ radial.T) @ radial))[basis.mask]

        return multiply


@lru_cache(maxsize=8)
def gauss_grid(trap: Trap, limit: float, factors: int, sharpness: float) -> Grid:
    """Return the grid that is exact for a product of ``factors`` basis functions.

    The product may also hold exp(-sharpness (r^2 + z^2)) and a quadratic. With four factors the
    points reach over the whole region that the basis can fill.
    """
    n = np.arange(int(factors * limit / trap.x / 4 + 1e-9) + 3)
    r = np.sqrt(eigvalsh_tridiagonal(2.0 * n + 1, n[1:].astype(float)))
    r_weights = 1 / np.sum(radial_functions(r, 0, len(n)) ** 2, axis=1)
    scale = np.sqrt(trap.x * factors / 2 + sharpness)
    return Grid.of(trap, limit, [line_rule(trap.z, limit, factors, sharpness), (r / scale, r_weights / scale**2)])
