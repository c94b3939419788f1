"""The covariance of the differences between measurement and theory, which gives chi-squared and the factors."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from ..numerics.arrays import Array
from .entries import Entry

# The share of the numerical variance that changes from row to row. `benchmarks.calibration` set it on seeds 11 and 13.
OWN_SHARE = 0.2


class Covariance:
    """The covariance C of the misses d = measured - theory, which are an array ``[row, quantity]``.

        chi^2 = d^T C^-1 d,    C = D + V V^T

    This is the section "Chi-squared" of the page `comparing`. D has a 2 by 2 block for each row: its measured errors,
    the errors of its conditions, which move both of its values, and its own share of the numerical error. The rest of
    that error moves all the rows of a mode, and so makes one column of V for each mode and quantity. C itself is never
    formed, since a table may have 10,000 rows. Without ``numerical``, it holds only the table's errors.

    Attributes
    ----------
    counted : whether a value has a residual.
    whitened_misses : W d, where W^T W = C^-1.
    chi_squared : its squared length, or NaN if no value is counted.
    """

    def __init__(self, entries: Sequence[Entry], numerical: bool = True) -> None:
        self.counted = np.isfinite([entry.residuals for entry in entries])
        noise = np.where(self.counted & numerical, [entry.predicted.numerical for entry in entries], 0)
        blocks = []
        for entry, counted, own in zip(entries, self.counted, noise, strict=True):
            block = np.diag(entry.facing_bars**2 + OWN_SHARE * own**2)
            block += sum(np.outer(shift, shift) for shift in entry.predicted.shifts)
            blocks.append(np.where(np.outer(counted, counted), block, np.eye(2)))
        self._inverse_roots = np.linalg.inv(np.linalg.cholesky(blocks))

        # With D^(-1/2) V = U S Q^T, W = (1 - U (1 - 1/sqrt(1 + S^2)) U^T) D^(-1/2).
        is_of_mode = pd.get_dummies([str(entry.setup.mode) for entry in entries])
        common = np.einsum("rq,rm,qk->rqmk", np.sqrt(1 - OWN_SHARE) * noise, is_of_mode, np.eye(2))
        self._directions, sizes, _ = np.linalg.svd(self._by_row(common), full_matrices=False)
        self._shrinking = 1 - 1 / np.hypot(1, sizes)
        self.whitened_misses = self.whitened(np.array([entry.misses for entry in entries]))
        self.chi_squared = float(np.sum(self.whitened_misses**2)) if self.counted.any() else np.nan

    def _by_row(self, values: Array) -> Array:
        """Return D^(-1/2) times the values, as ``[row and quantity, the rest]``."""
        values = np.where(self.counted[..., None], values.reshape(*self.counted.shape, -1), 0)
        return (self._inverse_roots @ values).reshape(self.counted.size, -1)

    def whitened(self, values: Array) -> Array:
        """Return W times ``values[row, quantity, ...]``, which makes their errors independent and equal to 1."""
        flat = self._by_row(values)
        flat -= self._directions * self._shrinking @ (self._directions.T @ flat)
        return flat.reshape(-1, *values.shape[2:])
