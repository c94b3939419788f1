"""Common factors on the temperatures, atom numbers and trap frequencies, by least squares in their logarithms."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np
from scipy import optimize, special

from ..numerics.arrays import Array
from .covariance import Covariance
from .theory import Prediction, Theory, slope

LIMITS = {"temperature": 2.0, "atoms": 4.0, "trap": 1.25}  # each factor is sought between these and their inverses
_STEPS = {"temperature": 0.02, "atoms": 0.1, "trap": 0.005}  # wide, so that no jitter passes for a slope
_TETHER = 0.3  # in error bars, at a limit: it keeps a factor that the data do not fix from wandering
_MISFIT = 0.01  # a chi-squared that chance exceeds more rarely than this fails the calibration


@dataclass(frozen=True, eq=False)
class Calibration:
    """The best factors, and the covariance of their logarithms: in all, and from the table's errors alone.

    ``failed`` holds why the data do not fix a factor, for each that they do not. Such a factor is 1.
    """

    factors: dict[str, float]
    covariance: Array
    statistical: Array
    failed: dict[str, str]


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


def _improved(theory: Theory, names: Sequence[str], logs: Array, covariance: Covariance) -> Array:
    """Return the best logarithms for these errors of the points."""
    measured = np.array([entry.measured for entry in theory.entries])
    limits = np.log([LIMITS[x] for x in names])

    @cache
    def values(*x: float) -> Array:
        return _values(theory, names, logs + (np.array(x) - 1) * limits)

    def misfit(x: Array) -> Array:
        return np.append(covariance.whitened(values(*x) - measured), _TETHER * (logs / limits + x - 1))

    def jacobian(x: Array) -> Array:
        slopes = _slopes(theory, names, logs + (x - 1) * limits, values(*x))
        return np.vstack([covariance.whitened(slopes) * limits, _TETHER * np.eye(len(names))])

    # The unknown is a step plus 1, since the solver's first stride and its tolerance scale with it.
    bounds = -logs / limits, 2 - logs / limits
    best = optimize.least_squares(misfit, np.ones(len(names)), jacobian, bounds, ftol=1e-3, xtol=1e-4, max_nfev=15)
    return logs + (best.x - 1) * limits


def _spread(covariance: Covariance, slopes: Array) -> Array:
    """Return the covariance of the best logarithms. It is finite even for a factor that nothing depends on."""
    weighted = covariance.whitened(slopes)
    return np.linalg.inv(weighted.T @ weighted + 1e-6 * np.eye(slopes.shape[-1]))


def calibrate(theory: Theory, names: Sequence[str]) -> tuple[Calibration, list[Prediction]]:
    """Return the factors with the least chi-squared, and the theory with them. A factor that fails stays at 1."""
    logs = np.zeros(len(names))
    limits = np.log([LIMITS[name] for name in names])
    for attempt in range(3):  # the errors of the points depend on the factors, so the fit is repeated with new ones
        factors = dict(zip(names, np.exp(logs).tolist(), strict=True))
        predictions = theory.predict(factors)
        covariance = Covariance(theory.entries, predictions)
        if attempt < 2 and covariance.counted.any():
            logs = _improved(theory, names, logs, covariance)

    slopes = _slopes(theory, names, logs, np.array([each.values for each in predictions]))
    spread = _spread(covariance, slopes)
    weighted = covariance.whitened(slopes)
    sigma = np.sqrt(np.diag(spread))
    curvature = np.sum(weighted**2, axis=0)
    unfinished = np.abs(spread @ weighted.T @ covariance.whitened(covariance.misses))
    freedom = int(covariance.counted.sum()) - len(names)
    failed = {}
    for k, name in enumerate(names):
        if not covariance.counted.any():
            failed[name] = "no point has both a theory and an error bar to test it with"
        elif curvature[k] < 1e-3:
            failed[name] = "the theory for these rows does not depend on it"
        elif sigma[k] > limits[k] / 2:
            is_alone = len(names) == 1 or curvature[k] ** -0.5 > limits[k] / 2
            failed[name] = "the points hardly depend on it" if is_alone else "another factor has nearly the same effect"
        elif abs(logs[k]) > 0.99 * limits[k] or unfinished[k] > max(sigma[k], 1e-3 * limits[k]):
            failed[name] = "its fit ends at a limit of the search, or where a row would lose its theory"
        elif freedom > 0 and special.chdtrc(freedom, covariance.chi_squared) < _MISFIT:
            failed[name] = (
                f"the best factors leave chi-squared at {covariance.chi_squared:.3g} for {freedom} degrees of "
                "freedom, and so do not explain the data"
            )
    statistical = _spread(Covariance(theory.entries, predictions, numerical=False), slopes)
    factors |= dict.fromkeys(failed, 1.0)
    return Calibration(factors, spread, statistical, failed), theory.predict(factors) if failed else predictions
