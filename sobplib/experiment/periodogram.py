"""Where to start the fit of a damped wave. Times run from 0 to 1, and a wave is a pair ``(cycles, decay)``."""

import numpy as np
from scipy import fft, ndimage

from ..numerics.arrays import Array

_DECAYS = np.append(0, np.outer([1, -1], 2.0 ** np.arange(1, 24)))  # one periodogram each


def lifetime(decay: float, foldings: float = 6) -> float:
    """Return for how long a wave is seen, before it has fallen by so many factors of e."""
    return foldings / max(abs(decay), foldings)


def nyquist(gaps: Array) -> float:
    """Return the Nyquist frequency of the even grid that has these gaps, or infinity if there is none."""
    steps = np.round(gaps / gaps[gaps < 1.5 * gaps.min()].mean())
    return steps.sum() / 2 if np.abs(gaps * steps.sum() - steps).max() < 0.05 else np.inf


def starts(t: Array, y: Array, w: Array, top: float, most: int, expected: tuple[float, float]) -> Array:
    """Return the ``most`` best waves up to ``top`` cycles, for values ``y`` with the weights ``w``.

    One more may lie in the ``expected`` range, since its aliases could crowd it out. They are the peaks of

        |sum of w^2 y exp(2 pi i cycles t - decay t)|^2 / sum of w^2 exp(-2 decay t)

    The times are rounded to a twelfth of the shortest period, so the sum is an FFT.
    """
    size = fft.next_fast_len(int(48 * top), real=True)
    bins = np.round(12 * top * t).astype(int)
    decays = _DECAYS[np.abs(_DECAYS) * np.where(_DECAYS > 0, t[3], 1 - t[-4]) < 3]  # that last for four points
    decays = decays[np.abs(decays) <= 6 * top]
    envelopes = w * np.exp(np.minimum(decays, 0) - np.outer(t, decays)).T
    envelopes *= w / np.linalg.norm(envelopes, axis=1, keepdims=True)
    gains = np.abs([fft.rfft(np.bincount(bins, each * y), size)[: size // 12 + 1] for each in envelopes]) ** 2
    gain = gains.max(axis=0)
    peaks = np.flatnonzero((gain == ndimage.maximum_filter1d(gain, 3)) & (gain >= 0.5 * gain.max()))
    peaks = peaks[np.argsort(-gain[peaks])]
    waves = np.column_stack([np.maximum(peaks, 0.5) * 12 * top / size, decays[gains[:, peaks].argmax(axis=0)]])
    return np.vstack([waves[:most], waves[most:][np.digitize(waves[most:, 0], expected) == 1][:1]])
