"""What every basis and every grid offers, whatever its symmetry.

A basis is a set of products, of one function for each axis of its fields. ``Tables`` hold those functions at the
points of a grid, as one matrix ``[point, function]`` for each axis.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, reduce
from typing import Any, ClassVar, Self

import numpy as np
from scipy.linalg import eigvalsh_tridiagonal

from ..numerics.arrays import Array, may_underflow, read_only
from ..trap.harmonic import Trap
from .labels import AnyBlock

Tables = tuple[Array, ...]


def recur(x: Array, log_first: Array, diagonal: Array, coupling: Array) -> Array:
    """Solve x f_n = b_{n-1} f_{n-1} + a_n f_n + b_n f_{n+1} for ``f[x, n]``.

    The scale is carried as a logarithm, because f_0 underflows where f_n is still large.
    """
    values = np.empty((len(diagonal), len(x)))
    previous = np.zeros_like(x)
    current = np.ones_like(x)
    log_scale = log_first
    for n in range(len(diagonal)):
        if n % 16 == 0:
            size = np.hypot(previous, current)
            previous = previous / size
            current = current / size
            log_scale = log_scale + np.log(size)
            scale = np.exp(log_scale)
        values[n] = current * scale
        following = ((x - diagonal[n]) * current - coupling[n - 1] * previous) / coupling[n]
        previous = current
        current = following
    return np.ascontiguousarray(values.T)


def line_functions(z: Array, frequency: float, count: int) -> Array:
    """Return the oscillator's states ``Z[z, n]`` in one direction, of both parities, normalised on the whole line."""
    log_first = np.log(frequency / np.pi) / 4 - frequency * z**2 / 2
    return recur(np.sqrt(frequency) * z, log_first, np.zeros(count), np.sqrt(np.arange(1, count + 1) / 2))


def line_rule(frequency: float, limit: float, factors: float, sharpness: float) -> tuple[Array, Array]:
    """Return the positive Gauss points that are exact for an even product of so many states, and their weights."""
    n = np.arange(2 * (int(factors * limit / frequency / 4) + 2))
    z = eigvalsh_tridiagonal(np.zeros(len(n)), np.sqrt(n[1:] / 2))[len(n) // 2 :]
    weights = 2 / np.sum(line_functions(z, 1.0, len(n)) ** 2, axis=1)
    scale = np.sqrt(frequency * factors / 2 + sharpness)
    return z / scale, weights / scale


class States:
    """Some products of functions, one for each axis."""

    @property
    def mask(self) -> Array:
        """Which of all the products are among the states."""
        raise NotImplementedError

    @cached_property
    def size(self) -> int:
        """The number of states."""
        return int(self.mask.sum())

    def expand(self, coefficients: Array, tables: Tables) -> Array:
        """Sum ``coefficients[state, ...]`` to a field ``[*axes, ...]``."""
        raise NotImplementedError

    def project(self, weighted: Array, tables: Tables, out: Array | None = None) -> Array:
        """The transpose of `expand`: a field times its quadrature weights becomes coefficients."""
        raise NotImplementedError

    def operator(self, weighted: Array, tables: Tables) -> Array:
        """Return the matrix of a field, given times its quadrature weights."""
        raise NotImplementedError

    def add_mapped(self, total: Array, source: Any, coefficients: Array, factors: Tables, banded: bool) -> None:
        """Add the functions of the ``source`` to ``total``, each axis mapped by its matrix, which may be ``banded``."""
        total += source.expand(coefficients, tuple(x.astype(total.dtype) for x in factors))[self.mask]


@dataclass(frozen=True)
class OscillatorStates(States):
    """The states of the empty ``trap`` in one ``block``, up to ``limit`` above its ground state."""

    trap: Trap
    limit: float
    block: AnyBlock

    @property
    def energies(self) -> Array:
        """The oscillator energy of each state, zero-point energy included."""
        raise NotImplementedError

    evaluate: ClassVar[Callable[..., Array]]  # takes the coefficients, and the points along each direction

    def in_space(self, coefficients: Array, x: Array, y: Array, z: Array, is_sine: bool) -> Array:
        """Return a function as ``[z, y, x]``. One with an m stands as cos(m theta), or as the sine."""
        return self.evaluate(coefficients, x, y, z)

    def sample(self, coefficients: Array, distances: Array, widths: Array) -> tuple[Array, Array, Array]:
        """Return an even function, V and relative volumes at some points, from a rule in the distance sqrt(2V)."""
        raise NotImplementedError


@dataclass(frozen=True, eq=False)
class Quadrature:
    """Points in the part of space that holds every field, with weights that integrate over all of it.

    The ``points`` and the ``line_weights`` have one array for each axis of a field.
    """

    trap: Trap
    limit: float
    points: Tables
    line_weights: Tables
    axes: ClassVar[str]  # the trap's direction for each axis of a field

    @classmethod
    def of(cls, trap: Trap, limit: float, rules: list[tuple[Array, Array]]) -> Self:
        """Return the grid with a rule of points and weights along each axis."""
        points, weights = (tuple(map(read_only, arrays)) for arrays in zip(*rules, strict=True))
        return cls(trap, limit, points, weights)

    @property
    def z(self) -> Array:
        """The points along z."""
        return self.points[0]

    def tables(self, basis: Any, shape: tuple[int, ...] | None = None) -> Tables:
        """The basis functions at the points, or at the innermost ``shape`` of them."""
        raise NotImplementedError

    def core(self, tables: Tables, envelope: Array, tolerance: float) -> tuple[States, Tables] | None:
        """Return fewer states that hold all but a ``tolerance`` of the ``tables``, within a squared ``envelope``.

        They come with the matrices that turn each axis's functions into theirs. None means that none can be spared.
        """
        return None

    @cached_property
    def weights(self) -> Array:
        """The volume that each point stands for."""
        return read_only(reduce(np.multiply.outer, self.line_weights))

    @cached_property
    def potential(self) -> Array:
        """The trap's V at each point."""
        place = dict(zip(self.axes, np.ix_(*self.points), strict=True))
        return read_only(self.trap.potential(place["x"], place.get("y", 0.0), place["z"]))

    @may_underflow
    def integrate(self, values: Array) -> float:
        """Integrate an even field over all space."""
        return float(np.sum(self.weights * values))

    @may_underflow
    def field(self, basis: States, coefficients: Array) -> Array:
        """Return the function with these coefficients at the points."""
        return basis.expand(coefficients, self.tables(basis))

    @may_underflow
    def coefficients(self, basis: States, values: Array) -> Array:
        """Return the overlap of a field with each state of the basis."""
        return basis.project(self.weights * values, self.tables(basis))

    def multiplier(self, basis: States, values: Array) -> Callable[[Array], Array]:
        """Return the product with `matrix`, as a function that never forms it."""
        tables = self.tables(basis)
        weighted = self.weights * values
        return lambda coefficients: basis.project(weighted * basis.expand(coefficients, tables), tables)

    @may_underflow
    def matrix(self, basis: States, values: Array) -> Array:
        """Return the matrix of an even field that fades away from the centre."""
        weighted = crop(self.weights * values, 1e-15)
        return basis.operator(weighted, self.tables(basis, weighted.shape))


def crop(values: Array, tolerance: float) -> Array:
    """Drop the outer layers in which a field is below ``tolerance`` of its peak."""
    places = np.nonzero(np.abs(values) >= tolerance * np.abs(values).max())
    return values[tuple(slice(along.max() + 1) for along in places)]


def along_axes(values: Array, matrices: Tables) -> Array:
    """Multiply each of the last axes by its matrix. The longest goes where the others are shortest."""
    first = values.ndim - len(matrices)
    growing = math.prod(map(len, matrices)) > math.prod(values.shape[first:])
    for axis in sorted(range(len(matrices)), key=lambda i: matrices[i].size, reverse=growing):
        before = values.shape[: first + axis]
        after = values.shape[first + axis + 1 :]
        matrix = matrices[axis]
        if after:
            values = matrix @ values.reshape(math.prod(before), matrix.shape[1], math.prod(after))
        else:
            values = values.reshape(math.prod(before), matrix.shape[1]) @ matrix.T
        values = values.reshape(*before, len(matrix), *after)
    return values
