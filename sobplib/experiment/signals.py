"""A frequency and a damping rate from a measured ring-down.

The private functions take sorted times ``t`` from 0 to 1, weights ``w`` of unit norm, and values ``y`` whose weighted
mean is 0 and variance 1. A wave is a pair: its cycles and its decay over that unit of time.
"""

from __future__ import annotations

from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import fft, optimize, special

from ..errors import AccuracyWarning, InputError, InputWarning, warn
from ..numerics.arrays import may_underflow

Array = NDArray[np.float64]
_CHANCE = 1e-3  # what noise would do more rarely than this is significant
_RIVAL = 12  # a frequency within this chi-squared of the best is not ruled out
_ROUNDING = 1e-14  # a smaller share of the variance is not scatter


@dataclass(frozen=True)
class SignalFit:
    """The damped wave that `fit_signal` found. If there is none, every number is NaN.

    Attributes
    ----------
    frequency_hz, frequency_error_hz : float
        The frequency nu, and its one-sigma error.
    damping_per_s, damping_error_per_s : float
        The decay rate Gamma of the amplitude, negative for growth, and its one-sigma error.
    amplitude, phase, offset : float
        A and phi, both at time 0, and B. The phase is in radians, from -pi to pi; the others are in the values' unit.
    notes : tuple of str
        The text of each warning.
    """

    frequency_hz: float = np.nan
    frequency_error_hz: float = np.nan
    damping_per_s: float = np.nan
    damping_error_per_s: float = np.nan
    amplitude: float = np.nan
    phase: float = np.nan
    offset: float = np.nan
    notes: tuple[str, ...] = ()
    # A time in ms within the data, and the complex amplitude there: that at time 0 may overflow.
    _anchor: tuple[float, complex] = field(default=(np.nan, np.nan), repr=False)

    def curve(self, time_ms: ArrayLike) -> Array:
        """Return the fitted wave at these times."""
        (start, amplitude) = self._anchor
        pole = 2j * np.pi * self.frequency_hz - self.damping_per_s
        return (amplitude * np.exp(pole * (np.asarray(time_ms, float) - start) / 1e3)).imag + self.offset


def _numbers(name: str, given: ArrayLike) -> Array:
    try:
        array = np.ma.asarray(given if np.ma.isMaskedArray(given) else np.asarray(given))
        if array.dtype.kind in "OSU" and (text := [x for x in array.compressed().tolist() if isinstance(x, str)]):
            raise ValueError(f"it holds text, such as {next((x for x in text if not x[-1:].isdigit()), text[0])!r}")
        if array.dtype.kind not in "iufO":
            raise ValueError(f"it holds {array.dtype}")
        numbers = np.ma.filled(array.astype(float), np.nan)
    except (TypeError, ValueError) as error:
        raise InputError(f"{name} must be a list of real numbers: {error}") from None
    if np.isinf(numbers).any():
        raise InputError(f"{name} holds an infinity; put NaN to leave a point out")
    return numbers


def _points(time_ms: ArrayLike, values: ArrayLike, errors: ArrayLike | None) -> tuple[Array, int]:
    """Return the rows of times, values and errors in order of time, and how many points were left out."""
    times = _numbers("time_ms", time_ms)
    heights = _numbers("values", values)
    sigma = _numbers("errors", 1 if errors is None else errors)
    columns = {"time_ms": times, "values": heights, "errors": sigma if sigma.ndim else np.full(times.shape, sigma)}
    for name, column in columns.items():
        if column.ndim != 1:
            raise InputError(f"{name} must be one list of numbers, but has the shape {column.shape}")
        if len(column) != len(times):
            raise InputError(f"the lengths differ: time_ms has {len(times)} points, and {name} has {len(column)}")
    table = np.array(list(columns.values()))
    table = table[:, ~np.isnan(table).any(axis=0)]
    if (table[2] <= 0).any():
        raise InputError(f"errors must be positive, not {table[2].min():g}; leave them out to use the scatter")
    if (count := len(np.unique(table[0]))) < 6:
        raise InputError(f"a damped wave needs at least 6 distinct times without a NaN, not {count}")
    return table[:, np.argsort(table[0], kind="stable")], len(times) - table.shape[1]


def _spacing(t: Array) -> tuple[float, float, float]:
    """Return the Nyquist frequencies of a long step, the median step, and the times' even grid: infinite if none."""
    gaps = np.diff(t)
    gaps = gaps[gaps > 1e-9]
    steps = np.round(gaps / gaps[gaps < 1.5 * gaps.min()].mean())
    even = np.abs(gaps * steps.sum() - steps).max() < 0.05
    return 0.5 / float(np.quantile(gaps, 0.9)), 0.5 / float(np.median(gaps)), steps.sum() / 2 if even else np.inf


def _starts(t: Array, y: Array, w: Array, low: float, top: float) -> list[tuple[float, float]]:
    """Return the best waves with up to ``top`` cycles, and the best below ``low``, from damped periodograms."""
    peaks = []
    for decay in [0, *(sign * 2.0**power for power in range(1, 24) for sign in (1, -1))]:
        age = t if decay >= 0 else 1 - t
        window = 6 / max(abs(decay), 6)
        if (alive := age <= window).sum() < 4 or top * window < 1:
            continue
        # With the times rounded to a twelfth of the shortest period, each sum of the normal equations is an FFT.
        size = fft.next_fast_len(int(48 * top * window), real=True)
        bins = np.round(age[alive] * 12 * top).astype(int)
        k = np.arange(size // 12 + 1)
        envelope = np.exp(-abs(decay) * age[alive])
        weight = w[alive] ** 2
        overlap, mean, square = (
            fft.rfft(np.bincount(bins, weight * envelope * factor), size)[harmonic * k]
            for factor, harmonic in ((y[alive], 1), (1, 1), (envelope, 2))
        )
        norm = (1 + 1e-9) * weight @ envelope**2 - np.abs(mean) ** 2
        skew = square - mean**2
        gain = (norm * np.abs(overlap) ** 2 - (skew.conj() * overlap**2).real) / (norm**2 - np.abs(skew) ** 2)
        cycles = np.maximum(k, 0.5) * 12 * top / size
        padded = np.pad(gain, 1)
        found = k[(gain >= padded[:-2]) & (gain >= padded[2:])]
        found = found[np.argsort(-gain[found])]
        peaks += [(gain[i], cycles[i], decay, window) for i in {*found[:20], *found[cycles[found] <= low][:1]}]
    peaks.sort(reverse=True)
    starts: list[tuple[float, float]] = []
    for gain, cycles, decay, window in peaks:
        wanted = len(starts) < (20 if len(t) < 5000 else 4) or cycles <= low < min(starts)[0]  # aliases may crowd
        if wanted and gain > 0.6 * peaks[0][0] and all(abs(cycles - other) > 0.3 / window for other, _ in starts):
            starts.append((cycles, decay))
    return starts


def _project(wave: ArrayLike, t: Array, y: Array, w: Array) -> tuple[Array, Array, Array]:
    """Return the weighted residuals, columns and coefficients of a wave that is 1 at the end where it is largest."""
    cycles, decay = np.asarray(wave)
    shape = np.exp((2j * np.pi * cycles - decay) * (t - (decay < 0)))
    columns = w * np.array([shape.imag, shape.real, np.ones(len(t))])
    coefficients = np.linalg.lstsq(columns.T, w * y, rcond=1e-10)[0].astype(float)
    return w * y - coefficients @ columns, columns, coefficients


def _refine(start: tuple[float, float], t: Array, y: Array, w: Array, nyquist: float) -> tuple[float, float, float]:
    """Return the misfit, cycles and decay of the best wave near ``start``, folded below ``nyquist``."""
    # The unknown is a step plus 1, since the solver's differences and tolerances scale with it.
    origin = np.array(start)
    unit = 1 + abs(start[1]) / 6
    fit = optimize.least_squares(
        lambda x: _project(origin + unit * (x - 1), t, y, w)[0], [1, 1], method="lm", x_scale=[1, 6], max_nfev=100
    )
    cycles, decay = origin + unit * (fit.x - 1)
    cycles = abs(cycles) % (2 * nyquist)
    return 2 * fit.cost + _ROUNDING, min(cycles, 2 * nyquist - cycles), decay


def _decay_misfit(t: Array, y: Array, w: Array) -> float:
    """Return the misfit of the best exponential with an offset."""

    def misfit(x: float) -> float:
        return float(np.sum(_project((0, np.sinh(x)), t, y, w)[0] ** 2))

    best = min(np.arange(-13.75, 14, 0.5), key=misfit)
    bounds = best - 0.5, best + 0.5
    return optimize.minimize_scalar(misfit, bounds=bounds, options={"xatol": 1e-10}).fun + _ROUNDING


@may_underflow
def _fit(times: Array, values: Array, sigma: Array, trusted: bool) -> SignalFit:
    """Fit sorted points. The notes are the doubts about the result."""
    if np.ptp(values) <= 1e-14 * np.abs(values).max():
        return SignalFit(notes=("there is no oscillation to fit: the values are constant",))
    t = (times - times[0]) / np.ptp(times)
    seconds = np.ptp(times) / 1e3
    free = len(times) - 5
    w = sigma.min() / sigma / np.linalg.norm(sigma.min() / sigma)
    centre = w**2 @ values
    scale = np.ptp(values) * np.linalg.norm(w * (values - centre) / np.ptp(values))
    y = (values - centre) / scale
    notes = []

    low, usual, nyquist = _spacing(t)
    top = min(nyquist, 10 * usual, max(2e4, 0.75 * len(t)))
    if top < min(usual, nyquist):
        notes.append(f"the gaps in time are so long that only frequencies below {top / seconds:.4g} Hz were searched")
    waves = sorted(_refine(start, t, y, w, nyquist) for start in _starts(t, y, w, low, top))
    least = waves[0][0]
    stated = (sigma[0] * w[0] / scale) ** 2 if trusted else np.nan
    if trusted and special.chdtrc(free, least / stated) < 0.01:
        ratio = np.sqrt(least / free / stated)
        trusted = False
        notes.append(f"the scatter is {ratio:.3g} times the given errors, so the fit's errors are scaled up by that")

    def excess(misfit: float) -> float:
        """Return how much worse than the best a misfit is, as a chi-squared."""
        return (misfit - least) / max(stated, least / free) if trusted else free * np.log(misfit / least)

    needed = 2 * np.log(10 * top / _CHANCE)  # noise has about ten tries for each cycle searched
    if excess(1) < needed:
        return SignalFit(notes=(*notes, f"no oscillation below {top / seconds:.4g} Hz stands out from the noise"))
    if excess(_decay_misfit(t, y, w)) < needed:
        return SignalFit(notes=(*notes, "there is no clear oscillation: a plain decay or drift fits about as well"))

    rivals = [wave for wave in waves if excess(wave[0]) < _RIVAL]
    misfit, cycles, decay = next((wave for wave in rivals if wave[1] <= low), rivals[0])
    residuals, columns, (a, b, offset) = _project((cycles, decay), t, y, w)
    (sine, cosine, _) = columns
    age = t - (decay < 0)
    jacobian = np.array([2 * np.pi * age * (a * cosine - b * sine), -age * (a * sine + b * cosine), *columns])
    spread = np.linalg.norm(np.linalg.pinv(jacobian.T, 0)[:2], axis=1) * np.sqrt(stated if trusted else misfit / free)

    if others := [other for _, other, _ in rivals if abs(other - cycles) > max(2 * spread[0], 0.01)]:
        notes.append(
            f"{others[0] / seconds:.5g} Hz fits about as well as {cycles / seconds:.5g} Hz, and either may be an "
            "alias; add points at other times"
        )
    elif np.diff(t).max() > 0.9:
        notes.append("one gap takes up nearly all the time, so the periods across it may be miscounted; fit each side")
    lifetime = 3 / max(abs(decay), 3)
    if cycles * lifetime < 1:
        notes.append("the signal is seen for less than about one period, so the fit and its errors are unreliable")
    if (nyquist - cycles) * lifetime < 0.5:
        notes.append(
            f"the frequency is too near the Nyquist limit of {nyquist / seconds:.5g} Hz to tell from its alias"
        )
    if misfit > 100 * _ROUNDING and abs(residuals[1:] @ residuals[:-1]) / misfit > max(0.2, 4 / np.sqrt(len(t))):
        notes.append("the residuals are correlated, as from a drift or a second mode, so the errors may be too small")

    start = times[-1 if decay < 0 else 0]
    there = scale * complex(a, b)
    exponent = np.log(there) - (2j * np.pi * cycles - decay) * start / np.ptp(times)
    if not (in_range := abs(exponent.real) < 708):
        notes.append("time 0 is too far from the data to give the amplitude there; subtract the first time")
    amplitude = np.exp(exponent.real) if in_range else np.nan
    phase = np.angle(np.exp(1j * exponent.imag))
    rates = np.array([cycles, spread[0], decay, spread[1]]) / seconds
    fit = SignalFit(*np.array([*rates, amplitude, phase, centre + scale * offset]).tolist())
    return replace(fit, notes=tuple(notes), _anchor=(start, there))


def fit_signal(time_ms: ArrayLike, values: ArrayLike, errors: ArrayLike | None = None) -> SignalFit:
    """Fit A exp(-Gamma t) sin(2 pi nu t + phi) + B to a measured ring-down. It needs no starting values.

    Parameters
    ----------
    time_ms : array_like
        The times in ms, in any order. They may be uneven or repeated; at least 6 must differ.
    values : array_like
        The signal at each time, in any unit.
    errors : array_like or float, optional
        The one-sigma errors of the values. They weight the points and set the errors of the fit, which are scaled up
        if the scatter is significantly larger. Without them, the scatter sets the errors of the fit.

    Returns
    -------
    SignalFit
        With nu in Hz and Gamma in 1/s. It is all NaN for noise, a constant or a plain decay.

    Raises
    ------
    InputError
        If the lengths differ, there are too few times, an entry is not a number, or an error is not positive.

    Warns
    -----
    AccuracyWarning
        If there is no oscillation, another frequency fits about as well, less than a period is seen, or the residuals
        are too large or correlated.
    InputWarning
        If points with a NaN are left out, or the times look like seconds.

    Notes
    -----
    Evenly spaced times, with or without gaps, cannot tell a frequency from its aliases: the one below the Nyquist
    frequency is taken, without a warning. Otherwise the search goes up to five cycles in the median step, or less for
    thousands of points.

    Examples
    --------
    >>> time_ms = np.arange(0, 200, 4.0)
    >>> width = 30 + 5 * np.exp(-9 * time_ms / 1e3) * np.sin(2 * np.pi * 17 * time_ms / 1e3)
    >>> fit = fit_signal(time_ms, width, errors=0.2)
    >>> print(f"{fit.frequency_hz:.2f} +- {fit.frequency_error_hz:.2f} Hz, {fit.damping_per_s:.1f}/s")
    17.00 +- 0.05 Hz, 9.0/s
    """
    (times, heights, sigma), missing = _points(time_ms, values, errors)
    fit = _fit(times, heights, sigma, errors is not None)
    remarks = []
    if missing:
        remarks.append(f"left out {missing} of {missing + len(times)} points, for holding a NaN")
    if np.ptp(times) < 5 or fit.frequency_hz > 3000:
        remarks.append(f"the times span only {np.ptp(times):.3g} ms; if they are in seconds, multiply them by 1000")
    for notes, category in ((remarks, InputWarning), (fit.notes, AccuracyWarning)):
        for note in notes:
            warn(note, category)
    return replace(fit, notes=(*remarks, *fit.notes))
