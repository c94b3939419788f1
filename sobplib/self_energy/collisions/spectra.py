"""The spectra of the trial functions, of h and of P along the orbits of each shell. They hold no temperature."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import fft

from ...basis.labels import AnyBlock
from ...equilibrium.split import Split
from ...equilibrium.waves import occupation
from ...numerics.arrays import Array
from ...numerics.interpolation import ORDER, gauss_panels, panel_nodes, panel_weights
from ...numerics.machine import Memory, Threads
from ...trap.harmonic import Trap
from ..fields import Fields
from ..orbits.correlator import Follower, lag_weights
from ..orbits.sampling import LANES, crossing_step, hot_cloud, longest_step, sobol_points, start_on_shells
from ..orbits.shells import shell_averages
from .contour import Contour
from .trials import PROBES, Places, Trials, probes

_DURATION = 4.5  # of an orbit, and the lags at which its correlation fades, in 1/gamma
_FADE = np.array([2.0, 3.5])
_HALF = LANES // 2
_STRETCH = 256  # bins or frequencies that stay in the processor's cache


@dataclass(frozen=True, eq=False)
class Spectra:
    """The correlation of two functions on a shell is a sum of S exp(-i omega t), over plus and minus ``frequencies``.

    Attributes
    ----------
    energies, weights : the shells, and their weights in an integral over E, times chi.
    scales : ``[shell, function]``. The table is that of each function divided by this.
    table : ``[shell, 2, frequency, pair]``: S, and half the difference between two independent halves of the orbits.
        The pairs are those of `pairs_of`.
    """

    energies: Array
    weights: Array
    frequencies: Array
    scales: Array
    table: Array


def parities(trials: Trials) -> Array:
    """Return whether each function of a table is odd in the momentum: the trial functions, and the `probes`."""
    return np.append(trials.is_odd, [False, True, False, False])


def pairs_of(trials: Trials) -> tuple[Array, Array, int]:
    """Return the two members of each pair of functions, and how many pairs of like parity come first.

    The spectrum of an unlike pair is odd in omega.
    """
    is_odd = parities(trials)
    first, second = np.triu_indices(len(is_odd))
    unlike = is_odd[first] != is_odd[second]
    order = np.argsort(unlike, kind="stable")
    return first[order], second[order], int(np.sum(~unlike))


def spectra_memory(block: AnyBlock, trap: Trap, mode_energy: float, gamma: float) -> Memory:
    """Return about how much memory the table takes while it is made and stored, and how much each thread."""
    functions = len(Trials(block)) + PROBES
    length = 8 / gamma * max(trap.stiffest, mode_energy) / 0.2
    return Memory(7e4 * functions**2, length * (4e3 + 260 * functions + 2 * functions**2))


class Spectrometer:
    """Follows about ``count`` orbits above a split at ``e_cut``, to resolve what a `Contour` sees."""

    def __init__(self, fields: Fields, contour: Contour, e_cut: float, n0: float, seed: int, count: float) -> None:
        self._fields = fields
        self._follower = Follower(fields)
        self._trials = Trials(fields.block)
        self._contour = contour
        self._seed = seed
        self._pairs = pairs_of(self._trials)
        eigenvalue = max(fields.lambda_0, fields.trap.middle)
        self._hot = hot = max(hot_cloud(fields.trap, n0), e_cut, eigenvalue / 2)
        panels = math.ceil(math.log(24 * hot / e_cut, 4))
        lowest = gauss_panels(np.log([e_cut / 2, e_cut]), 3)
        logs, widths = np.hstack([lowest, gauss_panels(np.log(np.geomspace(e_cut, 24 * hot, panels + 1)), 6)])
        self.energies = np.exp(logs)
        self._weights = widths * self.energies * Split(e_cut, smooth=True).share(self.energies)
        self._units = np.sqrt(2 * (self.energies + eigenvalue))

        shells = shell_averages(fields, self.energies)
        filled = occupation(self.energies, hot / 2, n0)
        self._states = shells.states
        noise = np.sqrt(self._weights * filled * (filled + 1) * shells.h_squared * self._units)
        self._groups = np.maximum(count / LANES * noise / (noise.sum() or np.inf), 1).round().astype(int)
        self._edges = contour.panels(np.pi / self._bin_width(np.inf))

    def _bin_width(self, energy: float) -> float:
        """Resolve the fourth harmonic of the trap, and the crossing of the condensate by a hot quasiparticle."""
        fields = self._fields
        fastest = max(fields.trap.stiffest, fields.mode_energy)
        return min(0.4 / fastest, 3 * crossing_step(fields, min(energy, 2 * self._hot)))

    def _starts(self, shell: int) -> tuple[Array, Array]:
        """Return starts ``[quantity, group, half, orbit]``, and the roots of their shares in each half."""
        fields = self._fields
        count = self._groups[shell] * _HALF
        points = np.hstack([sobol_points(5, count, [self._seed, shell, half, 1]) for half in range(2)])
        energies = np.full(2 * count, self.energies[shell])
        starts, states = start_on_shells(fields, energies, points[: 2 + len(fields.mesh.axes)])
        for vectors in (starts[:3], starts[3:6]):
            fields.mesh.spread(vectors, points[-1])
        shares = states / (states.reshape(2, -1).sum(axis=1).repeat(count) + 1e-300)
        found = np.vstack([starts, np.sqrt(shares)]).reshape(8, 2, -1, _HALF).swapaxes(1, 2).astype(np.float32)
        return found[:7], found[7]

    def _fill(self, series: Array, trace: Array, shell: int) -> None:
        """Fill ``series[function, half, bin, orbit]`` from the kernel's trace."""
        fields = self._fields
        energy = float(self.energies[shell])
        unit = float(self._units[shell])
        trace = trace.reshape(len(trace), -1, 2, _HALF).transpose(1, 2, 0, 3).copy()
        position = trace[:3]
        momentum = trace[3:6]
        mu = trace[6]
        after_gradient = trace[7 + len(fields.mesh.axes) :]
        places = Places.of(fields, position, mu, after_gradient[:5])
        # Leapfrog's small error in the energy would pass for one more quantity that collisions conserve.
        momentum *= places.momentum(energy) / np.sqrt(np.sum(momentum * momentum, axis=0) + 1e-20)
        self._trials.fill(series, fields, places, momentum, unit)
        series[-4], series[-3], drive, series[-1] = probes(fields, places, momentum, energy)
        series[-2] = drive / unit ** sum(fields.block)

    def _runs(self, length: int, width: float) -> list[tuple[int, int, int]]:
        """Cut the raw frequencies into runs, each with a start, an end, and how many neighbours are merged.

        Only those far above the mode are merged, and a merged one moves by less than 1%.
        """
        end = min(math.ceil(5 * self._contour.centre * length * width / (2 * np.pi)), length // 2 + 1)
        runs = [(start, min(start + _STRETCH, end), 1) for start in range(0, end, _STRETCH)]
        while end <= length // 2:
            left = length // 2 + 1 - end
            merged = min(max(end // 64, 1), left)
            runs.append((end, end := end + merged * min(left // merged, 32), merged))
        return runs

    def _gathering(self, length: int, bins: int, width: float) -> Array:
        """Return the matrices that take the raw spectra of like and of unlike pairs to the table's frequencies."""
        omega = 2 * np.pi * fft.rfftfreq(length, width)
        panel, weights = panel_weights(omega, self._edges)
        spread: Array = np.zeros((len(self._edges) - 1, ORDER, len(omega)))
        spread[panel, :, np.arange(len(omega))] = weights
        spread = spread.reshape(-1, len(omega))
        by_lag = lag_weights(length, bins, _FADE / self._contour.gamma / width)
        by_lag = np.append(by_lag, by_lag[-2:0:-1])
        like, unlike = (fft.rfft(fft.irfft(each, length) * by_lag) for each in (spread, 1j * spread))
        found = np.array([like.real, unlike.imag])
        found[..., [0, -1]] /= 2  # these two are their own mirror images
        runs = self._runs(length, width)
        merged = [found[..., start:end].reshape(2, len(spread), -1, n).mean(axis=3) for start, end, n in runs]
        return np.concatenate(merged, axis=2).astype(np.float32)

    def _shell(self, shell: int) -> Array:
        """Return one shell of `Spectra.table`."""
        energy = self.energies[shell]
        gamma = self._contour.gamma
        first, second, like = self._pairs
        width = self._bin_width(energy)
        size = len(self._trials) + PROBES
        bins = math.ceil(_DURATION / gamma / width)
        length = 2 * fft.next_fast_len(math.ceil((bins + _FADE[1] / gamma / width) / 2), real=True)
        steps = max(math.ceil(width / longest_step(self._fields, energy)), 3)
        follow = self._follower.kernel(width, steps, traces=True)
        starts, roots = self._starts(shell)
        trace = np.zeros((bins + 3, 15 * LANES), np.float32)
        series = np.zeros((size, 2, length, _HALF), np.float32)
        waves = np.empty((size, 2, length // 2 + 1, _HALF), np.complex64)
        runs = self._runs(length, width)
        powers = [np.zeros((2, (end - start) // merged, size, size), np.float32) for start, end, merged in runs]
        for group, root in enumerate(roots):
            follow(starts[:, group].reshape(7, LANES).copy(), trace)
            for start in range(0, bins, _STRETCH):
                end = min(start + _STRETCH, bins)
                self._fill(series[:, :, start:end], trace[start + 1 : end + 1], shell)
            for i, is_odd in enumerate(parities(self._trials)):
                np.multiply(fft.rfft(series[i], axis=1), root[:, None] * (1j if is_odd else 1), out=waves[i])
            for power, (start, end, merged) in zip(powers, runs, strict=True):
                rows = np.moveaxis(waves[:, :, start:end].view(np.float32).reshape(size, 2, -1, merged * LANES), 0, 2)
                power += rows @ rows.swapaxes(2, 3)
        power = np.concatenate([each.reshape(2, -1, size**2).take(first * size + second, 2) for each in powers], axis=1)
        to_like, to_unlike = self._gathering(length, bins, width)
        one, other = np.concatenate([to_like @ power[..., :like], to_unlike @ power[..., like:]], axis=2)
        return np.array([one + other, one - other]) / 2

    def spectra(self, threads: Threads) -> Spectra:
        """Follow the orbits of every shell."""
        table = np.stack(list(threads.map(self._shell, range(len(self.energies)), "collisions")))
        degrees = np.append(self._trials.degrees, [0, 0, sum(self._fields.block), 0])
        weights = self._weights * np.maximum(self._states, 0)
        return Spectra(self.energies, weights, panel_nodes(self._edges), self._units[:, None] ** degrees, table)
