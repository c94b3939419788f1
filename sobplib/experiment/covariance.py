"""The covariance of the differences between measurement and theory, which gives residuals, chi-squared and factors."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ..numerics.arrays import Array
from .entries import Entry
from .theory import Prediction

# The share of the numerical variance that changes from row to row. `benchmarks.calibration` set it on seeds 11 and 13.
OWN_SHARE = 0.2


class Covariance:
    """C = D + V V^T, for the values ``[row, quantity]``.

    D has a 2 by 2 block for each row: its measured errors, the errors of its conditions, which move both of its
    values, and its own share of the numerical error. The rest of that error moves all the rows of a mode, and so
    makes one column of V for each mode and quantity. Without ``numerical``, C holds only the table's errors.

    Attributes
    ----------
    misses : the measured values less the theory's.
    counted : whether a value has a theory and an error bar, and did not serve as the thermometer.
    residuals : each miss over its standard deviation, or NaN where it is not counted.
    """

    def __init__(self, entries: Sequence[Entry], predictions: Sequence[Prediction], numerical: bool = True) -> None:
        pairs = list(zip(entries, predictions, strict=True))
        self.misses = np.array([entry.measured - found.values for entry, found in pairs])
        bars = np.array([entry.facing(found.values) for entry, found in pairs])
        sigma = np.hypot(bars, [found.errors for found in predictions])
        self.counted = np.isfinite(self.misses + sigma) & (bars > 0)
        self.counted[[entry.lacks_temperature for entry in entries], 1] = False
        self.residuals = self.misses / np.where(self.counted, sigma, np.nan)

        noise = np.where(self.counted, [found.numerical for found in predictions], 0) * numerical
        variances = np.where(self.counted, bars**2 + OWN_SHARE * noise**2, 1)
        shifts = [np.where(counted, found.shifts, 0) for counted, found in zip(self.counted, predictions, strict=True)]
        blocks = [np.diag(own) + shift.T @ shift for own, shift in zip(variances, shifts, strict=True)]
        self._inverse_roots = np.linalg.inv(np.linalg.cholesky(blocks))

        modes = [entry.setup.mode for entry in entries]
        is_of_mode = np.array([[mode == each for each in dict.fromkeys(modes)] for mode in modes])
        common = np.einsum("rq,rm,qk->rqmk", np.sqrt(1 - OWN_SHARE) * noise, is_of_mode, np.eye(2))
        self._directions, sizes, _ = np.linalg.svd(self._by_row(common), full_matrices=False)
        self._shrinking = 1 - 1 / np.hypot(1, sizes)

    def _by_row(self, values: Array) -> Array:
        """Return D^(-1/2) times the values, as ``[row and quantity, the rest]``."""
        values = np.where(self.counted[..., None], values.reshape(*self.counted.shape, -1), 0)
        return (self._inverse_roots @ values).reshape(self.counted.size, -1)

    def whitened(self, values: Array) -> Array:
        """Return W times ``values[row, quantity, ...]``, where W^T W = 1/C. That makes their errors independent."""
        flat = self._by_row(values)
        flat -= self._directions * self._shrinking @ (self._directions.T @ flat)
        return flat.reshape(-1, *values.shape[2:])

    @property
    def chi_squared(self) -> float:
        """The misses d, as d^T C^-1 d. It is NaN if none is counted."""
        return float(np.sum(self.whitened(self.misses) ** 2)) if self.counted.any() else np.nan
