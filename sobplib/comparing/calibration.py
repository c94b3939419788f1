"""Common factors on the temperatures, atom numbers and trap frequencies, by least squares in their logarithms."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import optimize, special

from ..physics.arrays import Array
from .theory import Prediction, Theory, residuals, slope

LIMITS = {"temperature": 2.0, "atoms": 4.0, "trap": 1.25}  # each factor is sought between these and their inverses
_STEPS = {"temperature": 0.02, "atoms": 0.1, "trap": 0.005}  # wide, so that no jitter passes for a slope
_TETHER = 0.3  # in error bars, at a limit: it keeps a factor that the data do not fix from wandering
_BAR = 2.0  # a numerical bar is meant to hold nine times in ten or more, and so counts as this many sigmas
_MISFIT = 0.01  # a chi-squared that chance exceeds more rarely than this widens the errors


@dataclass(frozen=True, eq=False)
class Calibration:
    """The best factors, and the covariance of their logarithms: in all, and from the table's errors alone.

    ``loose`` holds why the data do not fix a factor, for each that they do not.
    """

    factors: dict[str, float]
    covariance: Array
    statistical: Array
    loose: dict[str, str]
    notes: list[str]


def _values(theory: Theory, names: Sequence[str], logs: Array) -> Array:
    predictions = theory.predict(dict(zip(names, np.exp(logs).tolist(), strict=True)), with_errors=False)
    return np.array([each.values for each in predictions])


def _slopes(theory: Theory, names: Sequence[str], logs: Array, centre: Array) -> Array:
    """Return how the theory changes with each logarithm, as ``[row, quantity, factor]``."""
    slopes = []
    for name, direction in zip(names, np.eye(len(names)), strict=True):
        steps = _STEPS[name] * np.array([-1, 1])
        slopes.append(slope(steps, np.array([_values(theory, names, logs + x * direction) for x in steps]), centre))
    return np.nan_to_num(np.stack(slopes, axis=-1))


def _improved(theory: Theory, names: Sequence[str], logs: Array, errors: Array, counted: Array) -> Array:
    """Return the best logarithms for these errors of the points."""
    measured, limits = np.array([entry.measured for entry in theory.entries]), np.log([LIMITS[x] for x in names])
    known: dict[bytes, Array] = {}

    def values(x: Array) -> Array:
        if x.tobytes() not in known:
            known[x.tobytes()] = _values(theory, names, logs + (x - 1) * limits)
        return known[x.tobytes()]

    def misfit(x: Array) -> Array:
        return np.append(((values(x) - measured) / errors)[counted], _TETHER * (logs / limits + x - 1))

    def jacobian(x: Array) -> Array:
        slopes = _slopes(theory, names, logs + (x - 1) * limits, values(x)) / errors[..., None]
        return np.vstack([slopes[counted] * limits, _TETHER * np.eye(len(names))])

    # The unknown is a step plus 1, since the solver's first stride and its tolerance scale with it.
    bounds = -logs / limits, 2 - logs / limits
    best = optimize.least_squares(misfit, np.ones(len(names)), jacobian, bounds, ftol=1e-3, xtol=1e-4, max_nfev=15)
    return logs + (best.x - 1) * limits


def _covariances(theory: Theory, predictions: Sequence[Prediction], gain: Array) -> tuple[Array, Array]:
    """Return the covariances from the table's errors and from the numerical ones.

    ``gain[row, quantity, factor]`` is how the best logarithms move with each measured value. An error of a condition
    moves both values of its row. A numerical error is common to all rows of one setup, and does not average out.
    """
    independent, common = [], defaultdict(list)
    for entry, found, pull in zip(theory.entries, predictions, gain, strict=True):
        independent += [*np.nan_to_num(entry.facing(found.values))[:, None] * pull, *np.nan_to_num(found.shifts) @ pull]
        common[entry.setup].append(np.nan_to_num(found.numerical)[:, None] / _BAR * pull)
    own, shared = np.array(independent), np.concatenate([np.sum(each, axis=0) for each in common.values()])
    return own.T @ own, shared.T @ shared


def calibrate(theory: Theory, names: Sequence[str]) -> tuple[Calibration, list[Prediction]]:
    """Return the factors with the least chi-squared, and the theory with them."""
    logs, limits = np.zeros(len(names)), np.log([LIMITS[name] for name in names])
    for attempt in range(3):  # the errors of the points depend on the factors, so the fit is repeated with new ones
        factors = dict(zip(names, np.exp(logs).tolist(), strict=True))
        predictions = theory.predict(factors)
        misses, errors = residuals(theory.entries, predictions)
        counted = np.isfinite(misses)
        if attempt < 2 and counted.any():
            logs = _improved(theory, names, logs, errors, counted)
    if not counted.any():
        reason = "no point has both a theory and an error bar to test it with"
        unknown = np.full((len(names), len(names)), np.nan)
        return Calibration(factors, unknown, unknown, dict.fromkeys(names, reason), []), predictions

    weights, misses = np.where(counted, 1 / errors, 0)[..., None], misses[counted]
    slopes = weights * _slopes(theory, names, logs, np.array([each.values for each in predictions]))
    curvature = np.einsum("rqi,rqj->ij", slopes, slopes) + 1e-6 * np.eye(len(names))
    spread = np.linalg.inv(curvature)
    statistical, numerical = _covariances(theory, predictions, weights * slopes @ spread)
    notes, freedom, chi_squared = [], len(misses) - len(names), float(misses @ misses)
    if freedom > 0 and special.chdtrc(freedom, chi_squared) < _MISFIT:
        statistical = statistical * chi_squared / freedom
        notes.append(
            f"even with the factors, chi-squared is {chi_squared:.3g} for {freedom} degrees of freedom, so they do not "
            f"explain the data; their statistical errors are widened {np.sqrt(chi_squared / freedom):.2g} times"
        )
    covariance, loose = statistical + numerical, {}
    sigma, unfinished = np.sqrt(np.diag(covariance)), np.abs(spread @ (misses @ slopes[counted]))
    for k, name in enumerate(names):
        if curvature[k, k] < 1e-3:
            loose[name] = "the theory for these rows does not depend on it"
        elif max(sigma[k], np.sqrt(spread[k, k]) / _BAR) > limits[k] / 2:
            is_alone = len(names) == 1 or curvature[k, k] ** -0.5 > limits[k] / 2
            loose[name] = "the points hardly depend on it" if is_alone else "another factor has nearly the same effect"
        elif abs(logs[k]) > 0.99 * limits[k] or unfinished[k] > max(sigma[k], 1e-3 * limits[k]):
            loose[name] = "its fit ends at a limit of the search, or where a row would lose its theory"
    return Calibration(factors, covariance, statistical, loose, notes), predictions
