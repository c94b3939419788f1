"""The Bogoliubov modes, block by block.

    B s = eps d,    A d = eps s,    integral of s d = 1,    with s = u + v and d = u - v

These are equations (5) and (6) of `quasiparticles`.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import partial

import numpy as np
from numpy.typing import ArrayLike
from scipy.linalg import cholesky, solve_triangular
from scipy.sparse.linalg import LinearOperator, eigsh

from ..basis.bases import OscillatorStates
from ..basis.labels import AnyBlock, Label
from ..numerics.arrays import Array, single
from ..numerics.lapack import eigh
from .condensate import Condensate, UnstableError, bogoliubov_matrices, compliance, phase_matrix
from .iteration import iterate_modes

_STRIP = 160
_SMALL = 300  # states, up to which single precision would save little


@dataclass(frozen=True, eq=False)
class Mode:
    """One quasiparticle: its label, its energy, and s and d as coefficients in `basis`."""

    label: Label
    energy: float
    basis: OscillatorStates
    s: Array
    d: Array

    @property
    def u(self) -> Array:
        """The coefficients of u = (s + d)/2."""
        return (self.s + self.d) / 2

    @property
    def v(self) -> Array:
        """The coefficients of v = (s - d)/2."""
        return (self.s - self.d) / 2

    def evaluate(self, *points: ArrayLike, **named: ArrayLike) -> tuple[Array, Array]:
        """Return u and v at points as for `Condensate.evaluate`, without any factor exp(i m theta)."""
        return self.basis.evaluate(self.u, *points, **named), self.basis.evaluate(self.v, *points, **named)


@dataclass(frozen=True, eq=False)
class Block:
    """The modes of positive energy in one block, lowest first.

    ``s`` and ``d`` are ``[state, mode]``, with ``s.T @ d`` the identity. They are kept in single
    precision, which halves the cache and the time of every vertex. The energies below a quarter of the limit have
    about nine digits, and in a large block the others have six.
    """

    basis: OscillatorStates
    energies: Array
    s: Array
    d: Array

    def below(self, cutoff: float) -> Block:
        """Return the modes with energy up to ``cutoff``."""
        count = np.searchsorted(self.energies, cutoff + 1e-9)
        return replace(self, energies=self.energies[:count], s=self.s[:, :count], d=self.d[:, :count])

    def mode(self, n: int) -> Mode:
        """Return mode ``n``, counted from 1."""
        if not 1 <= n <= len(self.energies):
            raise IndexError(f"block {tuple(self.basis.block)} has modes 1 to {len(self.energies)}, not {n}")
        s = self.s[:, n - 1].astype(float)
        d = self.d[:, n - 1].astype(float)
        return Mode(Label.of(self.basis.block, n), float(self.energies[n - 1]), self.basis, s, d)


def solve_block(condensate: Condensate, label: AnyBlock, cutoff: float) -> Block:
    """Return the modes up to ``cutoff``, from A = C C^T and (C^T B C) y = eps^2 y.

    Raises
    ------
    UnstableError
        If a mode has eps^2 <= 0.
    """
    basis = condensate.symmetry.basis(condensate.limit, label)
    if not basis.size:
        return _signed(basis, np.empty(0), *np.empty((2, 0, 0), np.float32))
    a, b = bogoliubov_matrices(condensate, basis)
    try:
        root = np.linalg.cholesky(a.T)
    except np.linalg.LinAlgError:
        raise UnstableError from None
    del a
    # The levels of an ideal gas may lie exactly on the cutoff, where no rounding must part them.
    rounded = single if basis.size > _SMALL and condensate.g else np.array
    # C is triangular, and eigh reads one triangle: strip by strip, the products skip the zeros.
    strips = [(start, start + _STRIP) for start in range(0, basis.size, _STRIP)]
    c = rounded(root)
    bc = rounded(b)
    reduced = np.zeros_like(bc)
    for start, stop in strips:
        bc[:, start:stop] = bc[:, start:] @ c[start:, start:stop]
    for start, stop in strips:
        reduced[start:stop, :stop] = c[start:, start:stop].T @ bc[start:, :stop]
    squares, vectors = eigh(rounded(reduced))
    del reduced

    physical = basis.size - (basis == condensate.basis)  # the top state is phi, lifted
    squares = squares[:physical].astype(float)
    low = int(np.searchsorted(squares, (condensate.limit / 4) ** 2))
    squares[:low], low_s, low_d = _refine(root, b, vectors[:, :low])
    if squares.min(initial=1) <= 0:
        raise UnstableError
    energies = np.sqrt(np.maximum.accumulate(squares))
    energies = energies[energies <= cutoff + 1e-9]
    count = len(energies)
    low = min(low, len(energies))
    s, d = np.empty((2, basis.size, count), np.float32)
    s[:, :low] = low_s[:, :low]
    d[:, :low] = low_d[:, :low]
    c = single(c)
    right = single(vectors[:, low:count])
    for start, stop in strips:
        s[start:stop, low:] = c[start:stop, :stop] @ right[:stop]
    d[:, low:] = single(bc) @ right
    s *= (energies**-0.5).astype(np.float32)
    d *= (energies**-1.5).astype(np.float32)
    return _signed(basis, energies, s, d)


def _refine(root: Array, b: Array, vectors: Array) -> tuple[Array, Array, Array]:
    """Solve again in double precision among the lowest modes, where large terms cancel. Return eps^2, Cy and BCy."""
    vectors = np.linalg.qr(vectors.astype(float))[0]
    s = root @ vectors
    squares, turn = np.linalg.eigh(s.T @ (b @ s))
    d = solve_triangular(root, vectors @ turn, lower=True, trans="T", check_finite=False)  # B would magnify an error
    return squares, s @ turn, d * squares


def _signed(basis: OscillatorStates, energies: Array, s: Array, d: Array) -> Block:
    signs = np.sign(s[np.abs(s).argmax(axis=0), np.arange(len(energies))]) if energies.size else np.float32(1)
    return Block(basis, energies, single(s * signs), single(d * signs))


def is_iterative(size: float, count: int) -> bool:
    """Return whether `lowest_modes` iterates for a block of this size, or solves all of it."""
    return size >= max(1200, 20 * count)


def lowest_modes(condensate: Condensate, label: AnyBlock, count: int, workers: int = 1) -> Block:
    """Return at least ``count`` of a block's lowest modes, or all that its basis holds.

    In a large basis this is Lanczos' method on the inverse of C^T B C, which needs one matrix only. In a bulky
    block even that one would be too large.
    """
    basis = condensate.symmetry.basis(condensate.limit, label)
    if not is_iterative(basis.size, count):
        return solve_block(condensate, label, condensate.limit - condensate.lambda_0)
    if condensate.symmetry.is_bulky:
        return _signed(basis, *iterate_modes(condensate, basis, count, workers))
    try:
        root = cholesky(phase_matrix(condensate, basis).T, lower=True, overwrite_a=True, check_finite=False)
    except np.linalg.LinAlgError:
        raise UnstableError from None
    divide = partial(solve_triangular, root, lower=True, check_finite=False)
    relax = compliance(condensate, basis)
    inverse = LinearOperator(root.shape, lambda y: divide(relax(divide(y, trans="T"))), dtype=float)
    inverse_squares, vectors = eigsh(inverse, count, v0=np.cos(np.arange(basis.size)), tol=1e-9)
    if inverse_squares[0] <= 0:
        raise UnstableError
    energies = inverse_squares[::-1] ** -0.5
    vectors = vectors[:, ::-1]
    return _signed(basis, energies, root @ vectors / np.sqrt(energies), divide(vectors, trans="T") * np.sqrt(energies))


def highest_m(condensate: Condensate, cutoff: float) -> int:
    """Return a bound on |m| for the modes up to ``cutoff``."""
    attraction = 3 * max(-condensate.g, 0) * condensate.peak_density
    above_ground = condensate.lambda_0 - condensate.trap.zero_point
    return int(min(cutoff + above_ground + attraction + 1e-6, condensate.limit + 1e-9) / condensate.trap.x)


def likeness(condensate: Condensate, block: Block, mode: Mode) -> Array:
    """Return, from 0 to 1, how alike the cloud finds the density changes of ``mode`` and of each in the block.

    The cloud yields as one over the root of the mean field, up to the energy of the condensate's surface.
    """
    grid = condensate.grid
    density = condensate.phi**2
    unit = condensate.trap.middle
    surface = (max(condensate.lambda_0, unit) * unit**2) ** (1 / 3)
    overlap = grid.multiplier(block.basis, density / np.sqrt(abs(condensate.g) * density + surface))
    own = overlap(mode.s)
    sizes = np.array([s @ overlap(s) for s in block.s.T.astype(float)])
    return np.abs(own @ block.s) / np.sqrt(sizes * (own @ mode.s))
