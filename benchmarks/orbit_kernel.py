"""The orbit kernel beside a plain numba loop that follows one orbit at a time, on one core."""

from typing import Any
from unittest import mock

import numba
import numpy as np
from numpy.typing import NDArray

import sobplib
from sobplib.physics.mode_fields import mode_fields
from sobplib.physics.orbits import kernel
from sobplib.physics.orbits.correlator import Correlator
from sobplib.physics.orbits.sampling import plan_sampling

from .job import timed


@numba.njit(fastmath=True, error_model="numpy")
def plain(table: NDArray, numbers: NDArray, push: NDArray, m: int, start: NDArray, series: NDArray) -> None:
    """Do what `kernel.follow` does for a mode that is even in z, has m > 0 and is driven by a power of r."""
    per_r, per_z, stiffness, g, step, drift_r, drift_z, tick = numbers
    local = np.empty(8)
    for orbit in range(start.shape[1]):
        x, y, z, p_x, p_y, p_z, e = start[:, orbit].astype(np.float64)
        time = catch_up = 0.0
        while True:
            r = np.sqrt(x * x + y * y + 1e-12)
            column, row = min(r * per_r, table.shape[1] - 2), min(abs(z) * per_z, table.shape[0] - 2)
            i, j = int(row), int(column)
            v, u = row - i, column - j
            for k in range(8):
                lower = (1 - u) * table[i, j, k] + u * table[i, j + 1, k]
                local[k] = (1 - v) * lower + v * ((1 - u) * table[i + 1, j, k] + u * table[i + 1, j + 1, k])
            mu, mu_r, mu_z, moment = local[0], local[1], local[2], local[3]
            c, s, side, total = x / r, y / r, -1.0 if z < 0 else 1.0, np.sqrt(e * e + mu * mu)
            turn, drive = 1 + 0j, push[0]
            for _ in range(m):
                turn, drive = turn * complex(c, s), drive * r
            kick_r = -step / 2 * (r + (2 - mu / total) * mu_r)
            kick_z = -step / 2 * (stiffness * z + (2 - mu / total) * mu_z * side)
            p_x, p_y, p_z = p_x + catch_up * kick_r * c, p_y + catch_up * kick_r * s, p_z + catch_up * kick_z
            b = mu / (e * (total + e))
            h = g * moment * (2 - mu / e) + b * (local[4] - (p_y * c - p_x * s) * local[7])
            flow = b * ((p_x * c + p_y * s) * local[5] + p_z * side * local[6])
            p_x, p_y, p_z = p_x + kick_r * c, p_y + kick_r * s, p_z + kick_z
            x, y, z, catch_up = x + drift_r * p_x, y + drift_r * p_y, z + drift_z * p_z, 1.0

            elapsed = tick * e / total
            n = int(time + elapsed / 2)
            if n >= series.shape[1] - 2:
                break
            later = elapsed * (time + elapsed / 2 - n)
            values = complex(h, flow) * turn, drive * turn, moment * turn, moment * (1 + mu * b) * turn
            for k in range(4):
                series[orbit, n, k] += (elapsed - later) * values[k]
                series[orbit, n + 1, k] += later * values[k]
            time += elapsed


def compare() -> tuple[float, float, float]:
    """Return the median seconds of each for one batch of every octave, and how far their first bins differ."""
    calculation, calls = sobplib.Calculation(n0=6e4, method="orbits"), []
    fields = mode_fields(calculation._stages.drive)
    sampling = plan_sampling(fields, calculation.e_cut, 6e4, 0.036, 0, 1e9)
    correlator = Correlator(fields, sampling, 4.0)
    with mock.patch.object(kernel, "follow", lambda *arguments: calls.append(arguments[:-1])):
        for octave in range(len(sampling.counts)):
            correlator.batch(octave, 0)
    together = np.zeros((sampling.bins + 3, 8 * kernel.LANES), np.float32)
    one_by_one = np.zeros((kernel.LANES, sampling.bins + 3, 4), np.complex64)

    def ours(chosen: list[Any]) -> None:
        for arguments in chosen:
            kernel.follow(*arguments, together)

    def theirs(chosen: list[Any]) -> None:
        for table, numbers, push, m, _, start in chosen:
            plain(table, numbers, push, m, start, one_by_one)

    for loop in (ours, theirs):
        loop([calls[len(calls) // 2]])
    early = together.view(np.complex64).reshape(-1, kernel.LANES, 4)[:50]  # chaos parts the orbits later on
    apart = abs(early - one_by_one.swapaxes(0, 1)[:50]).max(axis=(0, 1)) / abs(early).max(axis=(0, 1))
    fast, slow = np.median([(timed(lambda: ours(calls)), timed(lambda: theirs(calls))) for _ in range(5)], axis=0)
    return fast, slow, apart.max()
