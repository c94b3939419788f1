"""From batches of orbits to the weights that their correlations put on resonances."""

from functools import partial

import numpy as np
from scipy import fft, sparse

from ...numerics.arrays import Array, single
from ...numerics.interpolation import ORDER, octave_weights, panel_nodes, panel_weights, resonance_edges
from ..fields import Fields
from .sampling import LANES, Sampling, launch

_FADE = (5.0, 7.0)  # the correlation is faded out between these lags, in 1/gamma


class Follower:
    """The kernel for the mesh of some fields, with its table."""

    def __init__(self, fields: Fields) -> None:
        self._fields = fields
        rows = np.stack([fields.mu, *fields.mu_gradient, fields.moment, fields.a, *fields.current], axis=-1)
        self._table = single(np.pad(rows, [(0, 2)] * fields.mu.ndim + [(0, 0)]))
        self._drive = np.array([*fields.polynomial, fields.sharpness, fields.mean_drive])

    def kernel(self, bin_width: float, steps: int, traces: bool = False) -> partial[None]:
        """Return the kernel with so many steps to a bin. It then lacks only the starts and the series to fill."""
        from .kernel import follow_on_rays, follow_on_rings

        fields = self._fields
        mesh = fields.mesh
        kernel = {"xz": follow_on_rings, "xyz": follow_on_rays}[mesh.axes]
        step = bin_width / steps
        frequencies = np.array(fields.trap.along(mesh.axes))
        # With these drifts, leapfrog has the trap's frequencies exactly. The cloud's resonances lie on them.
        drifts = step * np.sinc(frequencies * step / (2 * np.pi)) ** 2
        numbers = np.array([*1 / mesh.steps, *frequencies**2, *drifts, fields.g, step, 1 / steps], np.float32)
        return partial(kernel, self._table, numbers, self._drive, tuple(fields.block), traces)


def lag_weights(length: int, bins: int, fade: Array) -> Array:
    """Return the factors that turn the transform of a power spectrum into a mean over time origins, at each lag.

    The series has ``bins`` values, padded to ``length``. The correlation fades out between the two lags ``fade``.
    """
    lags = np.arange(length // 2 + 1)
    fading = np.clip((lags - fade[0]) / (fade[1] - fade[0]), 0, 1)
    return np.cos(np.pi / 2 * fading) ** 2 / np.maximum(bins - lags, 1) / length


class Correlator:
    """Follows batches of orbits, and turns their correlations into weights on resonances.

        <O*(t) X(0)> = sum of S_j exp(-i omega_j t)

    This is the correlation in equation (5) of `orbits`, for O = h, M and x/E - 1, and X = h and P.
    """

    def __init__(self, fields: Fields, sampling: Sampling, window: float) -> None:
        self.fields = fields
        self.sampling = sampling
        self._follower = Follower(fields)
        width = sampling.bin_width
        self._length = fft.next_fast_len(sampling.bins + int(_FADE[1] / sampling.gamma / width) + 3)
        self._by_lag = lag_weights(self._length, sampling.bins, np.array(_FADE) / sampling.gamma / width)
        omega = 2 * np.pi * fft.fftfreq(self._length, width)
        self.resonances, gather = _gathering(omega, fields.mode_energy, sampling.gamma, window)
        unblur = np.sinc(omega * width / (2 * np.pi)) ** -4.0  # undoes the sharing between bins
        self._to_weights = -sparse.vstack([gather @ sparse.diags(omega * unblur), sparse.csr_matrix(unblur)]).tocsr()

    def follower(self, octave: int) -> partial[None]:
        """Return the kernel for an octave."""
        return self._follower.kernel(self.sampling.bin_width, self.sampling.steps[octave])

    def batch(self, octave: int, batch: int) -> Array:
        """Return what one batch makes of its octave of `OrbitSums.table`."""
        from .kernel import cross  # numba takes a while to load

        fields = self.fields
        sampling = self.sampling
        follow = self.follower(octave)
        starts, states = launch(fields, sampling, octave, batch)
        shares = octave_weights(starts[-1], sampling.top / 2**octave, 1)[1] * states[:, None]
        series = np.empty((self._length, 8 * LANES), np.float32)
        products = np.empty((self._length, 6, LANES), np.float32)
        power = np.zeros((6 * self._length, ORDER))
        for first in range(0, len(states), LANES):
            group = slice(first, first + LANES)
            series[:] = 0
            start = starts[:, group].astype(np.float32, order="C")
            follow(start, series[: sampling.bins + 3])
            series[0] = series[sampling.bins + 1 : sampling.bins + 3] = 0
            spectra = fft.fft(series.view(np.complex64), axis=0, overwrite_x=True)
            cross(spectra.view(np.float32), products)
            power += products.reshape(-1, LANES) @ shares[group].astype(np.float32)

        by_lag = fft.rfft(power.reshape(self._length, -1), axis=0) * self._by_lag[:, None]
        weights = self._to_weights @ fft.irfft(by_lag, self._length, axis=0)
        return weights.reshape(-1, 3, 2, ORDER).transpose(3, 1, 2, 0).astype(np.float32)


def _gathering(omega: Array, centre: float, gamma: float, window: float) -> tuple[Array, sparse.csr_matrix]:
    """Return fewer resonances that act like ``omega`` within the window, and the matrix that moves weights there."""
    edges = resonance_edges(centre, gamma, np.abs(omega).max(), window)
    panel, weights = panel_weights(omega, edges)
    crowded = np.bincount(panel, minlength=len(edges) - 1) > ORDER
    moved = crowded[panel]
    rank = np.cumsum(crowded) - 1
    rows = ORDER * rank[panel[moved], None] + np.arange(ORDER)
    entries = weights[moved].ravel(), (rows.ravel(), np.flatnonzero(moved).repeat(ORDER))
    to_nodes = sparse.csr_matrix(entries, (ORDER * crowded.sum(), len(omega)))
    resonances = np.append(omega[~moved], panel_nodes(edges).reshape(-1, ORDER)[crowded])
    return resonances, sparse.vstack([sparse.identity(len(omega), format="csr")[~moved], to_nodes])
