"""Least squares for many signals at once, each of them one complex pole times an amplitude, plus fixed shapes.

The amplitudes enter linearly, so only the pole is searched for (variable projection, by Gauss-Newton steps).
Each signal takes its own steps and stops by itself, so the others do not change its result.
"""

from collections.abc import Callable

import numpy as np

from .arrays import Array

_STEPS = 400
_SETTLED = 1e-9  # of the longest stride


def _solve(gram: Array, overlaps: Array) -> Array:
    """Solve the normal equations, and give NaN where a shape has vanished or overflowed."""
    scale = np.einsum("sii->si", gram) ** -0.5
    balanced = gram * scale[:, None] * scale[..., None] + 1e-14 * np.eye(gram.shape[1])
    broken = ~np.isfinite(balanced).all(axis=(1, 2))
    balanced[broken] = np.eye(gram.shape[1])
    scale[broken] = np.nan
    return scale * np.linalg.solve(balanced, (scale * overlaps)[..., None])[..., 0]


def fit_poles(columns: Callable[[Array], Array], data: Array, poles: Array, stride: float) -> tuple[Array, Array]:
    """Return the best pole near each of ``poles``, or NaN, and the fitted curves.

    Parameters
    ----------
    columns : takes poles, and gives real shapes ``[pole, shape, point]``. The first two go with the real and the
        imaginary part of the amplitude. The last two are their derivatives in the pole.
    data : ``[signal, point]``.
    stride : the farthest that a pole moves in one step, unless it is broader than that.
    """
    best = poles.copy()
    curves = np.zeros_like(data)
    costs = np.full(len(data), np.inf)
    steps = np.zeros_like(poles)
    active = np.arange(len(data))
    with np.errstate(all="ignore"):
        for _ in range(_STEPS):
            trial = best[active] + steps[active]
            shapes = columns(trial)
            gram = shapes @ shapes.swapaxes(1, 2)
            overlaps = (shapes @ data[active, :, None])[..., 0]
            amplitudes = _solve(gram[:, :-2, :-2], overlaps[:, :-2])
            with_slopes = _solve(gram, overlaps)
            curve = (amplitudes[:, None] @ shapes[:, :-2])[:, 0]
            cost = np.sum((curve - data[active]) ** 2, axis=1)
            step = (with_slopes[:, -2] + 1j * with_slopes[:, -1]) / (amplitudes[:, 0] + 1j * amplitudes[:, 1])
            step /= np.maximum(np.abs(step) / np.maximum(stride, np.abs(trial.imag) / 2), 1)

            better = cost < costs[active]
            moved = active[better]
            steps[active] /= 4
            best[moved] = trial[better]
            curves[moved] = curve[better]
            costs[moved] = cost[better]
            steps[moved] = step[better]
            if not len(active := active[np.abs(steps[active]) > _SETTLED * stride]):
                break
    best[active] = best[np.isinf(costs)] = np.nan
    return best, curves


def curve_slope(shapes: Array, data: Array, direction: complex) -> Array:
    """Return how the best curve changes as its pole moves in ``direction`` and its amplitudes follow.

    ``shapes`` is what the ``columns`` of `fit_poles` give.
    """
    fixed = shapes[:, :-2]
    first, second = shapes[:, -2:].swapaxes(0, 1)
    turned = np.zeros_like(fixed)
    turned[:, 0] = direction.real * first + direction.imag * second
    turned[:, 1] = direction.real * second - direction.imag * first
    gram = fixed @ fixed.swapaxes(1, 2)
    amplitudes = _solve(gram, np.einsum("sit,st->si", fixed, data))
    misfit = data - np.einsum("si,sit->st", amplitudes, fixed)
    moved = np.einsum("si,sit->st", amplitudes, turned)
    change = _solve(gram, np.einsum("sit,st->si", turned, misfit) - np.einsum("sit,st->si", fixed, moved))
    return moved + np.einsum("si,sit->st", change, fixed)
