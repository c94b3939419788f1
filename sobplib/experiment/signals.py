"""A frequency and a damping rate from a measured ring-down, by a fit of

    A exp(-Gamma t) sin(2 pi nu t + phi) + B

A, phi and B enter linearly, so only nu and Gamma are searched for. The private functions take sorted times ``t`` from
0 to 1, weights ``w`` of unit norm, and values ``y`` whose weighted mean is 0 and variance 1. In that unit of time, nu
is called ``cycles`` and Gamma ``decay``. A ``misfit`` is the share of the variance that a curve leaves unexplained.
"""

import math
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy import fft, linalg, ndimage, optimize, special

from ..errors import AccuracyWarning, InputError, InputWarning, warn
from ..numerics.arrays import Array, may_underflow

_CHANCE = 1e-3  # what noise would do more rarely than this is significant
_RIVAL = 12  # a frequency within this chi-squared of the best is not ruled out
_ROUNDING = 1e-14  # a smaller share of the variance is not scatter
_STARTS = 20  # the most peaks of the periodogram that are refined
_DECAYS = [0, *2.0 ** np.arange(1, 24), *-(2.0 ** np.arange(1, 24))]  # one periodogram each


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
        start, amplitude = self._anchor
        pole = 2j * np.pi * self.frequency_hz - self.damping_per_s
        return (amplitude * np.exp(pole * (np.asarray(time_ms, float) - start) / 1e3)).imag + self.offset


class _Wave(NamedTuple):
    misfit: float
    cycles: float
    decay: float


def _numbers(name: str, given: ArrayLike) -> Array:
    """Return a list of floats, with NaN for whatever is missing."""
    try:
        array = np.ma.asarray(given if np.ma.isMaskedArray(given) else np.asarray(given))
        if array.ndim != 1 or array.dtype.kind not in "iufOU":
            raise ValueError(f"it holds {array.dtype} in the shape {array.shape}")
        numbers = np.ma.filled(array.astype(float), np.nan)
    except (TypeError, ValueError) as error:
        raise InputError(f"{name} must be one list of real numbers: {error}") from None
    if np.isinf(numbers).any():
        raise InputError(f"{name} holds an infinity; put NaN to leave a point out")
    return numbers


def _nyquist(gaps: Array) -> float:
    """Return the Nyquist frequency of the even grid that has these gaps, or infinity if there is none."""
    steps = np.round(gaps / gaps[gaps < 1.5 * gaps.min()].mean())
    return steps.sum() / 2 if np.abs(gaps * steps.sum() - steps).max() < 0.05 else np.inf


def _peaks(t: Array, y: Array, w: Array, decay: float, low: float, top: float) -> list[_Wave]:
    """Return the best waves with this decay and up to ``top`` cycles, and the best one below ``low``.

    They are the peaks of a damped periodogram. The times are rounded to a twelfth of the shortest period, so each sum
    of its normal equations is an FFT.
    """
    age = t if decay >= 0 else 1 - t
    window = _window(decay)
    alive = age <= window
    if alive.sum() < 4 or top * window < 1:
        return []
    size = fft.next_fast_len(int(48 * top * window), real=True)
    bins = np.round(age[alive] * 12 * top).astype(int)
    k = np.arange(size // 12 + 1)
    envelope = np.exp(-abs(decay) * age[alive])
    weight = w[alive] ** 2 * envelope
    overlap = fft.rfft(np.bincount(bins, weight * y[alive]), size)[k]
    mean = fft.rfft(np.bincount(bins, weight), size)[k]
    skew = fft.rfft(np.bincount(bins, weight * envelope), size)[2 * k] - mean**2
    norm = (1 + 1e-9) * weight @ envelope - abs(mean) ** 2
    gain = (norm * abs(overlap) ** 2 - (skew.conj() * overlap**2).real) / (norm**2 - abs(skew) ** 2)
    cycles = np.maximum(k, 0.5) * 12 * top / size
    peaks = k[gain == ndimage.maximum_filter1d(gain, 3)]
    peaks = peaks[np.argsort(-gain[peaks])]
    return [_Wave(1 - gain[i], cycles[i], decay) for i in {*peaks[:_STARTS], *peaks[cycles[peaks] <= low][:1]}]


def _window(decay: float) -> float:
    """Return for how long a wave is seen."""
    return 6 / max(abs(decay), 6)


def _starts(t: Array, y: Array, w: Array, low: float, top: float) -> list[_Wave]:
    """Return the best peaks at distinct frequencies. One is below ``low``, since aliases may crowd that one out."""
    peaks = sorted(peak for decay in _DECAYS for peak in _peaks(t, y, w, decay, low, top))
    most = _STARTS if len(t) < 5000 else 4
    starts: list[_Wave] = []
    for peak in peaks:
        is_wanted = len(starts) < most or peak.cycles <= low < min(start.cycles for start in starts)
        is_new = all(abs(peak.cycles - start.cycles) > 0.3 / _window(peak.decay) for start in starts)
        if is_wanted and is_new and 1 - peak.misfit > 0.6 * (1 - peaks[0].misfit):
            starts.append(peak)
    return starts


def _project(wave: ArrayLike, t: Array, y: Array, w: Array) -> tuple[Array, Array, Array]:
    """Return the weighted residuals, columns and coefficients of a wave that is 1 at the end where it is largest."""
    cycles, decay = np.asarray(wave)
    shape = np.exp((2j * np.pi * cycles - decay) * (t - (decay < 0)))
    columns = w * [shape.imag, shape.real, np.ones_like(t)]
    coefficients = np.linalg.lstsq(columns.T, w * y, rcond=1e-10)[0]
    return w * y - coefficients @ columns, columns, coefficients


def _refine(start: _Wave, t: Array, y: Array, w: Array, nyquist: float) -> _Wave:
    """Return the best wave near this one, folded below ``nyquist``."""

    def moved(x: Array) -> Array:
        """The unknown is a step plus 1, since the solver's differences and tolerances scale with it."""
        return [start.cycles, start.decay] + (1 + abs(start.decay) / 6) * (x - 1)

    fit = optimize.least_squares(
        lambda x: _project(moved(x), t, y, w)[0], [1, 1], method="lm", x_scale=[1, 6], max_nfev=100
    )
    cycles, decay = moved(fit.x)
    return _Wave(2 * fit.cost + _ROUNDING, abs(math.remainder(cycles, 2 * nyquist)), decay)


def _decay_misfit(t: Array, y: Array, w: Array) -> float:
    """Return the misfit of the best exponential with an offset."""

    def misfit(x: float) -> float:
        return np.sum(_project((0, np.sinh(x)), t, y, w)[0] ** 2)

    best = min(np.arange(-13.75, 14, 0.5), key=misfit)
    return optimize.minimize_scalar(misfit, bounds=(best - 0.5, best + 0.5), options={"xatol": 1e-10}).fun + _ROUNDING


@may_underflow
def _fit(times: Array, values: Array, sigma: Array, has_errors: bool, notes: list[str]) -> SignalFit:
    """Fit sorted points, and add the doubts about the result to ``notes``."""
    if np.ptp(values) <= 1e-14 * np.abs(values).max():
        notes.append("there is no oscillation to fit: the values are constant")
        return SignalFit()
    t = (times - times[0]) / np.ptp(times)
    seconds = np.ptp(times) / 1e3
    w = 1 / sigma / linalg.norm(1 / sigma)
    centre = w**2 @ values
    scale = linalg.norm(w * (values - centre))
    y = (values - centre) / scale

    gaps = np.diff(t)
    gaps = gaps[gaps > 1e-9]
    low, usual = 0.5 / np.quantile(gaps, [0.9, 0.5])  # the Nyquist frequencies of a long step and of the median one
    nyquist = _nyquist(gaps)
    top = min(nyquist, 10 * usual, max(2e4, 0.75 * len(t)))
    if top < min(usual, nyquist):
        notes.append(f"the gaps in time are so long that only frequencies below {top / seconds:.4g} Hz were searched")
    waves = sorted(_refine(start, t, y, w, nyquist) for start in _starts(t, y, w, low, top))

    freedom = len(t) - 5
    least = waves[0].misfit
    stated = (sigma[0] * w[0] / scale) ** 2 if has_errors else np.nan  # the misfit that adds 1 to chi-squared
    if special.chdtrc(freedom, least / stated) < 0.01:
        ratio = np.sqrt(least / freedom / stated)
        notes.append(f"the scatter is {ratio:.3g} times the given errors, so the fit's errors are scaled up by that")
        has_errors = False

    def excess(misfit: float) -> float:
        """Return how much worse than the best a misfit is, as a chi-squared."""
        return (misfit - least) / max(stated, least / freedom) if has_errors else freedom * np.log(misfit / least)

    needed = 2 * np.log(10 * top / _CHANCE)  # noise has about ten tries for each cycle searched
    if excess(1) < needed:
        notes.append(f"no oscillation below {top / seconds:.4g} Hz stands out from the noise")
        return SignalFit()
    if excess(_decay_misfit(t, y, w)) < needed:
        notes.append("there is no clear oscillation: a plain decay or drift fits about as well")
        return SignalFit()

    rivals = [wave for wave in waves if excess(wave.misfit) < _RIVAL]
    misfit, cycles, decay = next((wave for wave in rivals if wave.cycles <= low), rivals[0])
    residuals, (sine, cosine, _), (a, b, offset) = _project((cycles, decay), t, y, w)
    age = t - (decay < 0)
    jacobian = [2 * np.pi * age * (a * cosine - b * sine), -age * (a * sine + b * cosine), sine, cosine, w]
    noise = np.sqrt(stated if has_errors else misfit / freedom)
    cycles_error, decay_error, *_ = noise * np.linalg.norm(np.linalg.pinv(jacobian, 0), axis=0)

    if others := [wave.cycles for wave in rivals if abs(wave.cycles - cycles) > max(2 * cycles_error, 0.01)]:
        notes.append(
            f"{others[0] / seconds:.5g} Hz fits about as well as {cycles / seconds:.5g} Hz, and either may be an "
            "alias; add points at other times"
        )
    elif gaps.max() > 0.9:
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

    start = times[-1] if decay < 0 else times[0]
    there = scale * complex(a, b)
    log_amplitude = np.log(there) - (2j * np.pi * cycles - decay) * start / np.ptp(times)
    if abs(log_amplitude.real) > 708:  # its exponential is no float
        notes.append("time 0 is too far from the data to give the amplitude there; subtract the first time")
        log_amplitude = complex(np.nan, log_amplitude.imag)
    rates = np.array([cycles, cycles_error, decay, decay_error]) / seconds
    amplitude = math.exp(log_amplitude.real)
    phase = math.remainder(log_amplitude.imag, math.tau)
    fit = SignalFit(*rates.tolist())
    return replace(fit, amplitude=amplitude, phase=phase, offset=float(centre + scale * offset), _anchor=(start, there))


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
    times = _numbers("time_ms", time_ms)
    heights = _numbers("values", values)
    given = 1 if errors is None else errors
    sigma = _numbers("errors", given if np.ndim(given) else np.full(len(times), given))
    if not len(times) == len(heights) == len(sigma):
        name, column = ("values", heights) if len(heights) != len(times) else ("errors", sigma)
        raise InputError(f"the lengths differ: time_ms has {len(times)} points, and {name} has {len(column)}")
    table = np.array([times, heights, sigma])[:, np.argsort(times, kind="stable")]
    is_missing = np.isnan(table).any(axis=0)
    times, heights, sigma = table[:, ~is_missing]
    if (sigma <= 0).any():
        raise InputError(f"errors must be positive, not {sigma.min():g}; leave them out to use the scatter")
    if len(set(times)) < 6:
        raise InputError(f"a damped wave needs at least 6 distinct times without a NaN, not {len(set(times))}")

    doubts: list[str] = []
    fit = _fit(times, heights, sigma, errors is not None, doubts)
    remarks = []
    if is_missing.any():
        remarks.append(f"left out {is_missing.sum()} of {len(is_missing)} points, for holding a NaN")
    if np.ptp(times) < 5 or fit.frequency_hz > 3000:
        remarks.append(f"the times span only {np.ptp(times):.3g} ms; if they are in seconds, multiply them by 1000")
    for note in remarks:
        warn(note, InputWarning)
    for note in doubts:
        warn(note, AccuracyWarning)
    return replace(fit, notes=(*remarks, *doubts))
