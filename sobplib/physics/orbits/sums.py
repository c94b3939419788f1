"""The orbits' share of the second-order terms, from L[O, X](z) = <O* X> + iz int dt exp(izt) <O*(t) X(0)>.

With the correlation written as a sum of S_j exp(-i omega_j t), that is <O* X> - sum of S_j z/(z - omega_j):
a constant and simple poles, like a sum over pairs. `OrbitSums` holds neither a temperature nor a frequency.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from scipy import fft, sparse

from ..interpolation import (
    ORDER,
    POWERS_TO_WEIGHTS,
    gauss_panels,
    octave_nodes,
    octave_weights,
    panel_nodes,
    resonance_edges,
)
from ..oscillator import Array, single
from ..quasiparticles import occupation
from ..split import Split
from ..terms import Poles, Terms, resonance_sum, vacuum_outputs
from .fields import Fields
from .sampling import BATCHES, LANES, Sampling, launch
from .shells import shell_averages

_FADE = (5.0, 7.0)  # the correlation is faded out between these lags, in 1/gamma


@dataclass(frozen=True, eq=False)
class OrbitSums:
    """The orbits' weights on the nodes of the octaves below ``top``, and the averages of `Shells`.

    ``table`` is ``[octave, node, output, input, resonance]``, with the constant as one more resonance at the end.
    ``scatter[input, octave, batch, node, resonance]`` is how far each batch's force on the mode lies from that mean,
    with the vacuum's share at a split at ``e_cut`` as one more node.
    The averages are given at ``energies``, times their quadrature weights.
    """

    top: float
    e_cut: float
    resonances: Array
    table: Array
    scatter: Array
    energies: Array
    products: Array
    thermal: Array
    vacuum: Array
    direct: Array
    counterterm: float


class Correlator:
    """Follows batches of orbits, and turns their correlations into weights on resonances."""

    def __init__(self, fields: Fields, sampling: Sampling, window: float) -> None:
        self.fields, self.sampling = fields, sampling
        drive, width = fields.drive, sampling.bin_width
        rows = np.stack([fields.mu, *fields.mu_gradient, fields.moment, fields.a, *fields.current], axis=-1)
        self._table = single(np.pad(rows, ((0, 2), (0, 2), (0, 0))))
        m, parity = drive.mode.basis.m, drive.mode.basis.parity
        has = [(m + a, parity + b) in drive.powers for a, b in ((0, 0), (2, 0), (0, 2))]
        self._push = np.array([*has, drive.sharpness, drive.mean])

        self._length = fft.next_fast_len(sampling.bins + int(_FADE[1] / sampling.gamma / width) + 3)
        lags = np.arange(self._length // 2 + 1)
        fading = np.clip((lags * width * sampling.gamma - _FADE[0]) / (_FADE[1] - _FADE[0]), 0, 1)
        self._by_lag = np.cos(np.pi / 2 * fading) ** 2 / np.maximum(sampling.bins - lags, 1) / self._length
        omega = 2 * np.pi * fft.fftfreq(self._length, width)
        self.resonances, gather = _gathering(omega, drive.mode.energy, sampling.gamma, window)
        unblur = np.sinc(omega * width / (2 * np.pi)) ** -4.0  # undoes the sharing between bins
        self._to_weights = -sparse.vstack([gather @ sparse.diags(omega * unblur), sparse.csr_matrix(unblur)]).tocsr()

    def batch(self, octave: int, batch: int) -> Array:
        """Return what one batch makes of its octave of `OrbitSums.table`."""
        from .kernel import cross, follow  # numba takes a while to load

        fields, sampling = self.fields, self.sampling
        condensate, basis = fields.drive.condensate, fields.drive.mode.basis
        step = sampling.bin_width / sampling.steps[octave]
        # With these drifts, leapfrog has the trap's frequencies exactly. The cloud's resonances lie on them.
        drifts = step * np.sinc(np.array([1, condensate.kappa]) * step / (2 * np.pi)) ** 2
        scales = [1 / fields.r[1], 1 / fields.z[1], condensate.kappa**2, condensate.g]
        numbers = np.array([*scales, step, *drifts, 1 / sampling.steps[octave]], np.float32)

        starts, states = launch(fields, sampling, octave, batch)
        shares = octave_weights(starts[-1], sampling.top / 2**octave, 1)[1] * states[:, None]
        series = np.empty((self._length, 8 * LANES), np.float32)
        products, power = np.empty((self._length, 8, LANES), np.float32), np.zeros((8 * self._length, ORDER))
        for first in range(0, len(states), LANES):
            group = slice(first, first + LANES)
            series[:] = 0
            start = starts[:, group].astype(np.float32, order="C")
            follow(self._table, numbers, self._push, basis.m, basis.parity, start, series[: sampling.bins + 3])
            series[0] = series[sampling.bins + 1 : sampling.bins + 3] = 0
            spectra = fft.fft(series.view(np.complex64), axis=0, overwrite_x=True)
            cross(spectra.view(np.float32), fields.breathes, products)
            power += products.reshape(-1, LANES) @ shares[group].astype(np.float32)

        by_lag = fft.rfft(power.reshape(self._length, -1), axis=0) * self._by_lag[:, None]
        weights = self._to_weights @ fft.irfft(by_lag, self._length, axis=0)
        return weights.reshape(-1, 4, 2, ORDER).transpose(3, 1, 2, 0).astype(np.float32)


def _gathering(omega: Array, centre: float, gamma: float, window: float) -> tuple[Array, sparse.csr_matrix]:
    """Return fewer resonances that act like ``omega`` within the window, and the matrix that moves weights there."""
    edges = resonance_edges(centre, gamma, np.abs(omega).max(), window)
    panel = np.searchsorted(edges, omega) - 1
    crowded = np.bincount(panel, minlength=len(edges) - 1) > ORDER
    moved, rank = crowded[panel], np.cumsum(crowded) - 1
    position = 2 * (omega - edges[panel]) / np.diff(edges)[panel] - 1
    spread = np.vander(position[moved], ORDER, increasing=True) @ POWERS_TO_WEIGHTS
    rows = ORDER * rank[panel[moved], None] + np.arange(ORDER)
    entries = spread.ravel(), (rows.ravel(), np.flatnonzero(moved).repeat(ORDER))
    to_nodes = sparse.csr_matrix(entries, (ORDER * crowded.sum(), len(omega)))
    resonances = np.append(omega[~moved], panel_nodes(edges).reshape(-1, ORDER)[crowded])
    return resonances, sparse.vstack([sparse.identity(len(omega), format="csr")[~moved], to_nodes])


def orbit_sums(fields: Fields, top: float, e_cut: float, resonances: Array, batches: Array) -> OrbitSums:
    """Join ``batches[octave, batch]``, and add the averages, which reach to infinite energy by a rule in 1/sqrt(E)."""
    table = batches.mean(axis=1, dtype=float).astype(np.float32)
    apart = batches[:, :, :, :2] - table[:, None, :, :2]
    slope = -fields.drive.condensate.g * Split(e_cut, smooth=True).slope(octave_nodes(top, len(table)))
    vacuum = np.einsum("on,obnik->obik", slope.astype(np.float32), apart[:, :, :, 1])
    scatter = np.moveaxis(np.concatenate([apart[:, :, :, 0], vacuum[:, :, None]], axis=2), 3, 0).copy()
    edges = top / 2.0 ** np.arange(len(table), -1, -1)
    (energies, weights), (y, w) = gauss_panels(edges, ORDER), gauss_panels(np.array([0, 1]), ORDER)
    energies, weights = np.append(energies, top / y**2), np.append(weights, 2 * top * w / y**3)
    shells = shell_averages(fields, energies)
    averages = {name: (getattr(shells, name).T * weights).T for name in ("products", "thermal", "vacuum", "direct")}
    counterterm = shells.counterterm * float(np.sqrt(2 * edges[0]) + weights @ (2 * energies) ** -0.5)
    return OrbitSums(top, e_cut, resonances, table, scatter, energies, counterterm=counterterm, **averages)


def _change(energies: Array, split: Split, kt: float, n0: float) -> Array:
    """Return d/dE of chi (N + 1/2), with which each shell's L enters the outputs."""
    filled = occupation(energies, kt, n0)
    return split.slope(energies) * (filled + 0.5) - (split.share(energies) * filled * (filled + 1) / kt if kt else 0)


def orbit_terms(sums: OrbitSums, split: Split, g: float, n0: float) -> Callable[[float], Terms]:
    """Return the orbits' terms as a function of kT."""
    nodes, share = octave_nodes(sums.top, len(sums.table)).ravel(), split.share(sums.energies)
    table = sums.table.astype(float).reshape(len(nodes), *sums.table.shape[2:])
    # The table's second output, M, serves the vacuum alone.
    vacuum = vacuum_outputs(np.tensordot(-split.slope(nodes) / 2, table[:, 1], 1), g)
    poles = Poles(sums.resonances, vacuum[..., :-1].copy(), np.ascontiguousarray(table[:, [0, 2, 3], :, :-1]))
    fixed = vacuum[..., -1] + vacuum_outputs(-split.slope(sums.energies) / 2 @ sums.products[:, 1], g)
    fixed[0, 0] += share @ sums.vacuum / 2 + sums.counterterm
    energies, products = np.append(nodes, sums.energies), np.concatenate([table[..., -1], sums.products])[:, [0, 2, 3]]

    def terms(kt: float) -> Terms:
        change, filled = _change(energies, split, kt, n0), occupation(sums.energies, kt, n0)
        constants = fixed + np.tensordot(change, products, 1)
        constants[0, 0] += share @ (filled * sums.thermal)
        constants[1:, 0] += share * (filled + 0.5) @ sums.direct
        return Terms(constants, ((poles, change[: len(nodes)]),))

    return terms


def _batch_weights(sums: OrbitSums, kt: float, n0: float) -> Array:
    """Return the weights ``[octave, node]`` of `OrbitSums.scatter`, scaled so that the squares add up to a variance."""
    changes = _change(octave_nodes(sums.top, len(sums.table)), Split(sums.e_cut, smooth=True), kt, n0)
    return np.column_stack([changes, np.ones(len(changes))]) / np.sqrt(BATCHES * (BATCHES - 1))


def orbit_noise(sums: OrbitSums, kt: float, n0: float, omega: float, gamma: float) -> Array:
    """Return deviations of Sigma(omega + i gamma), whose squares add up to its variance."""
    poles = np.append(1 / (omega + 1j * gamma - sums.resonances), 1)
    real, imaginary = (sums.scatter[0].reshape(-1, len(poles)) @ x.astype(np.float32) for x in (poles.real, poles.imag))
    batches = (real + 1j * imaginary).reshape(sums.scatter.shape[1:4])
    return np.einsum("on,obn->ob", _batch_weights(sums, kt, n0), batches).ravel() / n0


def weighted_noise(sums: OrbitSums, kts: Sequence[float], n0: float, kernels: Array, z: Array) -> Array:
    """Return the standard errors ``[kT, quantity]`` of some quantities that are linear in the force on the mode.

    Each is the real part of ``kernels[kT, quantity, input, z]`` times that force, summed over the last two axes.
    """
    flat = kernels.reshape(-1, len(z))
    # The sum over z has the form of a sum over resonances, with the roles exchanged.
    both = resonance_sum(np.concatenate([flat.real, flat.imag]), -z.real, -sums.resonances, z[0].imag)
    pulls = np.column_stack([both[: len(flat)].real - both[len(flat) :].imag, flat.real.sum(axis=1)])
    pulls, weights = pulls.reshape(*kernels.shape[:3], -1), np.array([_batch_weights(sums, kt, n0) for kt in kts])
    variance = np.zeros(kernels.shape[:2])
    for octave in range(len(sums.table)):
        batches = np.tensordot(pulls, sums.scatter[:, octave], ((2, 3), (0, 3)))
        variance += np.sum(np.einsum("tn,tqbn->tqb", weights[:, octave], batches) ** 2, axis=2)
    return np.sqrt(variance)
