"""Common factors on the temperatures, atom numbers and trap frequencies, by least squares in their logarithms.

With W^T W = C^-1 and J = W d(theory)/d(log factor), the factors minimise chi^2 = |W d|^2, and the covariance of their
logarithms is (J^T J)^-1. This is the section "Calibration" of the page `comparing`.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cache

import numpy as np
import pandas as pd
from scipy import optimize, special

from ..numerics.arrays import Array
from .covariance import Covariance
from .entries import Entry
from .predictions import predict, secant

LIMITS = {"temperature": 2.0, "atoms": 4.0, "trap": 1.25}  # each factor is sought between these and their inverses
_STEPS = {"temperature": 0.02, "atoms": 0.1, "trap": 0.005}  # wide, so that no jitter passes for a slope
_TETHER = 0.3  # in error bars, at a limit: it keeps a factor that the data do not fix from wandering
_MISFIT = 0.01  # a chi-squared that chance exceeds more rarely than this fails the calibration
_ROUNDS = 2  # the errors of the points depend on the factors, so the fit is repeated with new ones


@dataclass
class Calibration:
    """The outcome for each factor, by its name.

    Attributes
    ----------
    factors : those in use. A factor that failed is 1.
    fitted : the value, the error and the statistical part of the error, for each factor that the data fix.
    failed : the reason, for each of the others.
    correlation : of the factors' errors.
    """

    factors: dict[str, float] = field(default_factory=dict)
    fitted: dict[str, tuple[float, float, float]] = field(default_factory=dict)
    failed: dict[str, str] = field(default_factory=dict)
    correlation: pd.DataFrame = field(default_factory=pd.DataFrame)


def _inverse_curvature(jacobian: Array) -> Array:
    """Return (J^T J)^-1. It is finite even for a factor that nothing depends on."""
    root = np.linalg.pinv(np.vstack([jacobian, 1e-3 * np.eye(jacobian.shape[1])]))
    return root @ root.T


def calibrate(stated: Sequence[Entry], names: Sequence[str]) -> Calibration:
    """Return the factors with the least chi-squared."""
    limits = np.log([LIMITS[name] for name in names])
    exact = [replace(entry, errors={}) for entry in stated]  # the search has no use for the shifts

    def factors(logs: Array) -> dict[str, float]:
        return dict(zip(names, np.exp(logs).tolist(), strict=True))

    @cache
    def misses(*logs: float) -> Array:
        return np.array([entry.misses for entry in predict(exact, factors(np.array(logs)))])

    def slopes(logs: Array) -> Array:
        """Return how the misses change with each logarithm, as ``[row, quantity, factor]``."""
        found = []
        for name, direction in zip(names, np.eye(len(names)), strict=True):
            step = _STEPS[name]
            below = misses(*logs - step * direction)
            above = misses(*logs + step * direction)
            found.append(secant(misses(*logs), below, above, step, step))
        return np.nan_to_num(np.stack(found, axis=-1))

    def improved(start: Array, covariance: Covariance) -> Array:
        """Return the best logarithms. The unknown is a step plus 1, since the solver's first stride scales with it."""

        def residuals(x: Array) -> Array:
            logs = start + (x - 1) * limits
            return np.append(covariance.whitened(misses(*logs)), _TETHER * logs / limits)

        def jacobian(x: Array) -> Array:
            logs = start + (x - 1) * limits
            return np.vstack([covariance.whitened(slopes(logs)) * limits, _TETHER * np.eye(len(names))])

        bounds = -start / limits, 2 - start / limits
        best = optimize.least_squares(
            residuals, np.ones(len(names)), jacobian, bounds, ftol=1e-3, xtol=1e-4, max_nfev=15
        )
        return start + (best.x - 1) * limits

    logs = np.zeros(len(names))
    for _ in range(_ROUNDS):
        covariance = Covariance(predict(stated, factors(logs)))
        if covariance.counted.any():
            logs = improved(logs, covariance)
    entries = predict(stated, factors(logs))
    return _judge(entries, factors(logs), slopes(logs))


def _judge(entries: Sequence[Entry], factors: dict[str, float], slopes: Array) -> Calibration:
    """Give each of the best factors its errors, or the reason why the data do not fix it."""
    covariance = Covariance(entries)
    jacobian = covariance.whitened(slopes)
    spread = _inverse_curvature(jacobian)
    sigma = np.sqrt(np.diag(spread))
    statistical = np.sqrt(np.diag(_inverse_curvature(Covariance(entries, numerical=False).whitened(slopes))))
    curvature = np.sum(jacobian**2, axis=0)
    next_step = np.abs(spread @ jacobian.T @ covariance.whitened_misses)
    freedom = covariance.counted.sum() - len(factors)

    found = Calibration(factors, correlation=pd.DataFrame(spread / np.outer(sigma, sigma), [*factors], [*factors]))
    for k, (name, factor) in enumerate(factors.items()):
        limit = np.log(LIMITS[name])
        if not covariance.counted.any():
            found.failed[name] = "no point has both a theory and an error bar to test it with"
        elif curvature[k] < 1e-3:
            found.failed[name] = "the theory for these rows does not depend on it"
        elif curvature[k] ** -0.5 > limit / 2:
            found.failed[name] = "the points hardly depend on it"
        elif sigma[k] > limit / 2:
            found.failed[name] = "another factor has nearly the same effect"
        elif abs(np.log(factor)) > 0.99 * limit or next_step[k] > max(sigma[k], 1e-3 * limit):
            found.failed[name] = "its fit ends at a limit of the search, or where a row would lose its theory"
        elif freedom > 0 and special.chdtrc(freedom, covariance.chi_squared) < _MISFIT:
            found.failed[name] = (
                f"the best factors leave chi-squared at {covariance.chi_squared:.3g} for {freedom} degrees of "
                "freedom, and so do not explain the data"
            )
        else:
            found.fitted[name] = factor, factor * float(sigma[k]), factor * float(statistical[k])
    found.factors |= dict.fromkeys(found.failed, 1.0)
    return found
