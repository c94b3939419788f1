"""The lowest modes of a Cartesian block, by iteration and without any matrix of the block's size.

A mode makes (s B s + d A d)/(2 s d) stationary, and the value there is its energy. Each step finds the best s and
the best d among the present modes, their last changes and their residuals. This is the locally optimal conjugate
gradient method, with one space for s and one for d.
"""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import reduce

import numpy as np

from ..basis.bases import OscillatorStates, along_axes
from ..numerics.arrays import Array, single
from .condensate import Condensate, UnstableError

_TOLERANCE = 1e-8  # of a mode's energy; its shape then has about half as many digits
_STEPS = 400

OnRows = Callable[[Array], Array]  # acts on each row of coefficients


class _Phases:
    """Standing waves of the condensate's phase, d = phi cos(kx) cos(ky) cos(kz), with a sine where the block is odd.

    In a large condensate these cost almost no energy, although they are made of high oscillator states. So they are
    the first guess, and the part of A's inverse that its diagonal cannot give.
    """

    def __init__(self, condensate: Condensate, basis: OscillatorStates, count: int) -> None:
        grid = condensate.grid
        eigenvalue = max(condensate.lambda_0, condensate.trap.zero_point)
        self._basis = basis
        self.tables = tuple(map(single, grid.tables(basis)))
        self._weighted = single(grid.weights * condensate.phi)
        waves = []  # just beyond a Thomas-Fermi radius
        squares = []
        lengths = 2.7 * condensate.widths
        axes = zip(grid.points, condensate.trap.along(grid.axes), lengths, basis.block[::-1], strict=True)
        for x, frequency, length, parity in axes:
            highest = 2 * (eigenvalue * frequency * condensate.trap.stiffest) ** (1 / 6)
            most = min(max(int(highest * length / np.pi), count), len(x) // 2)
            k = np.pi / length * (np.arange(most + 1) + parity / 2)
            waves.append(single(np.cos(np.outer(x, k) - parity * np.pi / 2)))
            squares.append(k**2)
        self._waves = tuple(waves)
        self._back = tuple(wave.T for wave in waves)
        norms = along_axes(self._weighted * condensate.phi, tuple(wave**2 for wave in self._back))
        self._squares = reduce(np.add.outer, squares)
        self._squares[self._squares == 0] = np.inf  # that is phi itself
        self._yield = 0.5 / (norms * self._squares)

    def _as_function(self, amplitudes: Array) -> Array:
        return self._basis.project(self._weighted * along_axes(single(amplitudes), self._waves), self.tables)

    def longest(self, count: int) -> Array:
        """Return the waves with the least k^2, as rows of coefficients.

        Many are nearly dependent within the condensate, so a little noise keeps them apart.
        """
        ranks = np.argsort(np.argsort(self._squares, axis=None)).reshape(self._squares.shape)
        noise = np.random.default_rng(0).standard_normal((count, self._basis.size)) * 1e-3 / self._basis.size**0.5
        return noise + [self._as_function(1.0 * (ranks == i)) for i in range(count)]

    def relax(self, force: Array) -> Array:
        """Return about what A's inverse makes of a force, within these waves."""
        size = np.linalg.norm(force) or 1.0  # single precision is enough for a guess, at the right scale
        pushes = along_axes(self._weighted * self._basis.expand(single(force / size), self.tables), self._back)
        return size * self._as_function(self._yield * pushes)


class _Space:
    """Trial functions for s or for d, with their images under its operator, as ``[function or image, row, state]``."""

    def __init__(self, operator: OnRows, relax: OnRows, start: Array) -> None:
        self.operator = operator
        self.relax = relax
        self.best = self._with_images(start)
        self._changes = self._corrections = self.best[:, :0]

    def _with_images(self, rows: Array) -> Array:
        return np.array([rows, self.operator(rows)])

    def span(self) -> tuple[Array, Array]:
        """Return all the trial functions, and the combinations of them on which the operator is the identity."""
        trials = np.concatenate([self.best, self._changes, self._corrections], axis=1)
        gram = trials[0] @ trials[1].T
        if (np.diag(gram) < 0).any():
            raise UnstableError
        scale = (np.diag(gram) + 1e-300) ** -0.5
        values, vectors = np.linalg.eigh(scale[:, None] * (gram + gram.T) / 2 * scale)
        kept = values > 1e-10
        return trials, scale[:, None] * vectors[:, kept] / np.sqrt(values[kept])

    def move(self, trials: Array, mixture: Array) -> None:
        """Take these combinations ``[trial, mode]`` as the best."""
        old = self.best.shape[1]
        self._changes = mixture[old:].T @ trials[:, old:]
        self.best = mixture[:old].T @ self.best + self._changes

    def add(self, corrections: Array, unsettled: Array) -> None:
        """Prepare the next step for the modes that have not settled."""
        self._changes = self._changes[:, unsettled]
        self._corrections = self._with_images(corrections)


def _settle(s: _Space, d: _Space, count: int) -> tuple[Array, Array, Array]:
    """Step until the lowest ``count`` modes have settled. Those that have are left alone, until a last look at all."""
    watched = everything = np.arange(s.best.shape[1])
    for _ in range(_STEPS):
        s_trials, s_turn = s.span()
        d_trials, d_turn = d.span()
        left, inverses, right = np.linalg.svd(s_turn.T @ (s_trials[0] @ d_trials[0].T) @ d_turn)
        energies = 1 / inverses[everything]
        s.move(s_trials, s_turn @ left[:, everything] * np.sqrt(energies))
        d.move(d_trials, d_turn @ right[everything].T * np.sqrt(energies))
        del s_trials, d_trials
        errors = np.zeros(len(watched))
        corrections = []
        for own, other in [(s, d), (d, s)]:
            residuals = own.best[1, watched] - energies[watched, None] * other.best[0, watched]
            corrections.append(own.relax(residuals))
            errors += np.sum(residuals * corrections[-1], axis=1) / energies[watched]
        is_open = errors > _TOLERANCE
        if not (goes_on := is_open[watched < count].any()) and len(watched) == len(everything):
            return energies[:count], s.best[0, :count].T, d.best[0, :count].T
        for space, rows in zip((s, d), corrections, strict=True):
            space.add(rows[is_open], watched[is_open])
        watched = watched[is_open] if goes_on else everything
    raise ArithmeticError("the lowest modes did not settle")


def iterate_modes(
    condensate: Condensate, basis: OscillatorStates, count: int, workers: int
) -> tuple[Array, Array, Array]:
    """Return the lowest energies, and s and d as ``[state, mode]``.

    Raises
    ------
    UnstableError
        If a trial function shows that A or B is not positive.
    """
    phi = condensate.coefficients * (basis == condensate.basis)
    diagonal = basis.energies - condensate.lambda_0
    width = count + max(count // 4, 4)  # the further modes need not settle, but they help the highest wanted one to
    multiply = condensate.grid.multiplier(basis, condensate.mean_field)
    phases = _Phases(condensate, basis, width)
    stiffness = np.abs(diagonal) + abs(condensate.lambda_0) + 1

    def across(rows: Array) -> Array:
        return rows - np.outer(rows @ phi, phi) if phi.any() else rows

    with ThreadPoolExecutor(workers) as pool:

        def on_rows(function: Callable[[Array], Array]) -> OnRows:
            return lambda rows: across(np.reshape(list(pool.map(function, rows)), rows.shape))

        start = across(phases.longest(width))
        s = _Space(on_rows(lambda x: diagonal * x + 3 * multiply(x)), on_rows(lambda x: x / stiffness), start)
        d = _Space(
            on_rows(lambda x: diagonal * x + multiply(x)), on_rows(lambda x: x / stiffness + phases.relax(x)), start
        )
        return _settle(s, d, count)
