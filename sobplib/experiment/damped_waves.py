"""The model of a measured ring-down: damped waves on an offset that may drift, with some shots set aside.

    y(t) = sum over waves of exp(-decay t) [a sin(2 pi cycles t) + b cos(2 pi cycles t)] + a polynomial in t

The times run from 0 to 1. A further wave, a further power of t and each shot that is set aside has a price in
chi-squared, which noise would rarely pay. `best_model` takes whatever pays its price.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from operator import attrgetter
from typing import Any

import numpy as np
from scipy import optimize, special

from ..numerics.arrays import Array
from .periodogram import lifetime, starts

ROUNDING = 1e-14  # a smaller share of the variance is not scatter
_FALSE_ALARM = 0.01  # the share of clean signals that lose a shot
_DRIFT = 8  # the price of a power of t
_BEAT = 16  # and that of a wave beside the first. One that lies apart costs `wave_price`,
_FAINT = 0.4  # and it must explain a third of the scatter, since a fainter one only adds to the noise
_MOST_CHANGES = 4  # to the first model
_CAUCHY = 2.4  # in standard deviations: with this scale, the loss keeps 95% of the precision of least squares
_SOFTENINGS = 0, 0.03, 0.3, 3, 300  # times the median variance, to add to each point's own


def wave_price(top: float) -> float:
    """Return the chi-squared that noise gains once in a thousand signals. It has ten tries for each cycle searched."""
    return 2 * np.log(1e4 * top)


@dataclass(frozen=True, eq=False)
class Model:
    """A curve through the values ``y``, whose errors are proportional to ``1/w``.

    Attributes
    ----------
    top, expected : the most cycles that are searched, and the range that is expected.
    kept : whether a point counts.
    waves : the cycles and the decay of each, as ``[wave, 2]``. The amplitudes enter linearly, and follow from them.
    degree : of the polynomial.
    """

    t: Array
    y: Array
    w: Array
    top: float
    expected: tuple[float, float]
    kept: Array
    waves: Array
    degree: int

    def shapes(self, t: Array, waves: Array) -> Array:
        """Return the sine and the cosine of each wave, and then the powers, as ``[time, shape]``.

        An envelope is 1 where it is largest.
        """
        cycles, decay = waves.reshape(-1, 2).T
        turning = 1j * np.exp(np.outer(t, -2j * np.pi * cycles - decay) + np.minimum(decay, 0))
        return np.hstack([turning.view(float), np.vander(t, self.degree + 1, True)])

    @cached_property
    def amplitudes(self) -> Array:
        """The best a and b of each wave, and then the polynomial."""
        w = self.kept * self.w
        return np.linalg.lstsq(w[:, None] * self.shapes(self.t, self.waves), w * self.y, 1e-10)[0]

    @property
    def unknowns(self) -> Array:
        """The waves and the amplitudes, in one array."""
        return np.append(self.waves, self.amplitudes)

    def _misses(self, unknowns: Array) -> Array:
        size = self.waves.size
        return self.w * (self.shapes(self.t, unknowns[:size]) @ unknowns[size:] - self.y)

    def _slopes(self, unknowns: Array) -> Array:
        """Return the derivatives of the misses, as ``[point, unknown]``."""
        size = self.waves.size
        shapes = self.shapes(self.t, unknowns[:size])
        t = self.t[:, None]
        waves = shapes[:, :size].view(complex) * unknowns[size : 2 * size].view(complex).conj()
        slopes = 2 * np.pi * t * waves.imag + 1j * ((unknowns[1:size:2] < 0) - t) * waves.real
        return self.w[:, None] * np.hstack([slopes.view(float), shapes])

    @cached_property
    def misses(self) -> Array:
        """The curve less each value, times its weight."""
        return self._misses(self.unknowns)

    @property
    def misfit(self) -> float:
        """The sum of the squared misses of the points that are kept."""
        return self.kept @ self.misses**2 + ROUNDING

    @property
    def freedom(self) -> int:
        """The degrees of freedom."""
        return self.kept.sum() - 2 * self.waves.size - self.degree - 1

    @property
    def influence(self) -> Array:
        """How each unknown moves with each weighted value, as ``[unknown, point]``."""
        return np.linalg.pinv(self.kept[:, None] * self._slopes(self.unknowns), 0)

    @property
    def is_correlated(self) -> bool:
        """Whether neighbours miss in the same direction more than noise would make them."""
        misses = self.misses[self.kept]
        return misses[1:] @ misses[:-1] > max(0.2, 4 / np.sqrt(len(misses))) * self.misfit > 100 * ROUNDING

    @property
    def cost(self) -> float:
        """Minus twice the logarithm of the likelihood with the prices, for each degree of freedom."""
        (first, decay), *further = self.waves
        prices = _DRIFT * self.degree + special.chdtri(1, _FALSE_ALARM / len(self.t)) * np.sum(~self.kept)
        far = max(wave_price(self.top), _FAINT * self.freedom)
        prices += sum(_BEAT if abs(cycles - first) * lifetime(decay) < 1.5 else far for cycles, _ in further)
        return np.log(self.misfit) + prices / self.freedom

    def _solved(self, start: Array, **options: Any) -> Array:
        """Return the best unknowns near these."""
        model = replace(self, w=self.kept * self.w)
        return optimize.least_squares(model._misses, start, model._slopes, x_scale="jac", max_nfev=30, **options).x

    def with_waves(self, *waves: Any) -> Model:
        """Return the model with these waves, each moved to the nearest minimum of the misfit."""
        model = replace(self, waves=np.array(waves))
        best = model._solved(model.unknowns, method="lm", ftol=1e-5)
        return replace(self, waves=best[: model.waves.size].reshape(-1, 2))

    def _keeping(self, distances: Array, limit: Any) -> Model:
        """Return the best model of the points within the limit. At most a quarter of the freedom is given up."""
        spared = np.sort(distances)[-1 - (len(self.t) - len(self.unknowns)) // 4]
        return replace(self, kept=distances <= np.maximum(limit, spared)).with_waves(*self.waves)

    def settled(self) -> Model:
        """Return the model with just those shots set aside that the curve through the others contradicts.

        The measure is Student's t of a point that is left out of the fit.
        """
        leverage = np.sum((self._slopes(self.unknowns) @ np.linalg.qr(self.influence.T).R.T) ** 2, axis=1)
        gain = self.misses**2 / np.maximum(1 + np.where(self.kept, -leverage, leverage), 1e-9)
        freedom = np.maximum(self.freedom - self.kept, 1)
        variance = np.maximum(self.misfit - self.kept * gain, ROUNDING) / freedom
        model = self._keeping(gain / variance, special.stdtrit(freedom, _FALSE_ALARM / len(self.t) / 2) ** 2)
        return model.settled() if model.freedom != self.freedom and model.cost < self.cost else model

    def robust(self, values: Array) -> Model:
        """Return the model of other ``values``, by a fit that starts from this curve and that bad shots hardly move."""
        model = replace(self, y=values)
        x = self.unknowns
        for _ in range(2):
            sigma = np.median(np.abs(model._misses(x))) / special.ndtri(0.75) + ROUNDING**0.5
            x = model._solved(x, loss="cauchy", f_scale=_CAUCHY * sigma, ftol=1e-2)
        return replace(model, waves=x[None, :2])._keeping(np.abs(model._misses(x)), 4 * sigma).settled()

    def grown(self, most: int) -> Iterator[Model]:
        """Yield the model with one more wave, at each of the best places."""
        t, misses, w = np.array([self.t, self.misses, self.w])[:, self.kept]
        for wave in starts(t, misses / w, w, self.top, most, self.expected):
            yield self.with_waves(*self.waves, wave)

    def reweighted(self, errors: Array) -> Model:
        """Return the model with the weights that best predict which points scatter most.

        The error of a mean of three shots is itself very noisy, and weights from it would trust a few lucky points.
        So each variance gets a common part, if that raises the restricted likelihood.
        """
        found = {}
        for softening in _SOFTENINGS:
            model = replace(self, w=_weights(errors, softening)).with_waves(*self.waves)
            volume = np.log(np.linalg.svdvals(model.influence)).sum() + self.kept @ np.log(model.w)
            found[self.freedom * np.log(model.misfit) - 2 * volume + 2 * bool(softening)] = model
        return found[min(found)].settled()


def _weights(errors: Array, softening: float) -> Array:
    w = (errors**2 + softening * np.median(errors**2)) ** -0.5
    return w / np.linalg.norm(w)


def _alternatives(model: Model) -> Iterator[Model]:
    """Yield the models with another degree, or with one more wave, as far as there are points enough."""
    for degree in {0, 1, 2, 3} - {model.degree}:
        if model.freedom > 4 * (degree - model.degree):
            yield replace(model, degree=degree).with_waves(*model.waves)
    if model.freedom > 10:
        yield from model.grown(1)
        yield from (model.with_waves(*model.waves, model.waves[0] + [step, 0]) for step in (-0.7, 0.7))


def best_model(t: Array, y: Array, errors: Array, top: float, expected: tuple[float, float]) -> Model:
    """Return the model with at least one wave that has the least cost.

    The prices hold for independent noise. Smooth noise would pay them, so further waves must leave none of that.
    """
    cost = attrgetter("cost")
    level = Model(t, y, _weights(errors, 1), top, expected, np.isfinite(t), np.zeros((0, 2)), int(len(t) > 10))
    # A wild shot would hide the wave from the periodogram, and clipping may hide one that dies quickly. So try both.
    clipped = replace(level, y=np.clip(y, *np.quantile(y, [0.2, 0.8])))
    model = min((start.robust(y) for each in (level, clipped) for start in each.grown(3)), key=cost)
    single = model
    for _ in range(_MOST_CHANGES):
        before = model.reweighted(errors) if np.ptp(errors) else model
        if (model := min([before, *(each.settled() for each in _alternatives(before))], key=cost)) is before:
            break
        single = model if len(model.waves) == 1 else single
    return single if model.is_correlated else model
