"""The orbit kernels beside plain numba loops that follow one orbit at a time, on one core."""

from typing import Any

import numba
import numpy as np
from numpy.typing import NDArray

import sobplib
from sobplib.self_energy.fields import mode_fields
from sobplib.self_energy.orbits.correlator import Correlator
from sobplib.self_energy.orbits.sampling import LANES, launch, plan_sampling

from .job import timed


@numba.njit(fastmath=True, error_model="numpy")
def plain(table: NDArray, numbers: NDArray, push: NDArray, m: int, start: NDArray, series: NDArray) -> None:
    """Do what `kernel.follow_on_rings` does for a mode that is even in z, has m > 0 and is driven by a power of r."""
    per_r, per_z, stiff_r, stiff_z, drift_r, drift_z, g, step, tick = numbers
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
            kick_r = -step / 2 * (stiff_r * r + (2 - mu / total) * mu_r)
            kick_z = -step / 2 * (stiff_z * z + (2 - mu / total) * mu_z * side)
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
            values = complex(h, flow) * turn, drive * turn, moment * turn
            for k in range(3):
                series[orbit, n, k] += (elapsed - later) * values[k]
                series[orbit, n + 1, k] += later * values[k]
            time += elapsed


@numba.njit(fastmath=True, error_model="numpy")
def plain_on_rays(table: NDArray, numbers: NDArray, start: NDArray, series: NDArray) -> None:
    """Do what `kernel.follow_on_rays` does for a mode that is driven by the product of the first two coordinates."""
    per_x, per_y, per_z, stiff_x, stiff_y, stiff_z, drift_x, drift_y, drift_z, g, step, tick = numbers
    local = np.empty(9)
    for orbit in range(start.shape[1]):
        x, y, z, p_x, p_y, p_z, e = start[:, orbit].astype(np.float64)
        time = catch_up = 0.0
        while True:
            along, second, third = abs(x) * per_x, abs(y) * per_y + 1e-12, abs(z) * per_z
            across = np.sqrt(second * second + third * third)
            distance = np.sqrt(along * along + across * across)
            local[:] = 0
            if distance < table.shape[2] - 2:
                tilt = (table.shape[0] - 3) * across / (along + across)
                turn = (table.shape[1] - 3) * third / (second + third)
                i, j, n = int(tilt), int(turn), int(distance)
                u, v, w = tilt - i, turn - j, distance - n
                for a in range(2):
                    for b in range(2):
                        share = (u if a else 1 - u) * (v if b else 1 - v)
                        for k in range(9):
                            local[k] += share * (
                                (1 - w) * table[i + a, j + b, n, k] + w * table[i + a, j + b, n + 1, k]
                            )
            mu, moment, side, total = local[0], local[4], np.sign(x * y), np.sqrt(e * e + local[0] ** 2)
            pull, b = 2 - mu / total, mu / (e * (total + e))
            kick_x, kick_y = -step / 2 * x * (stiff_x + pull * local[1]), -step / 2 * y * (stiff_y + pull * local[2])
            kick_z = -step / 2 * z * (stiff_z + pull * local[3])
            p_x, p_y, p_z = p_x + catch_up * kick_x, p_y + catch_up * kick_y, p_z + catch_up * kick_z
            flow = p_x * np.sign(x) * local[6] + p_y * np.sign(y) * local[7] + p_z * np.sign(z) * local[8]
            h = side * complex(g * moment * (2 - mu / e) + b * local[5], b * flow)
            values = h, complex(x * y), complex(side * moment)
            p_x, p_y, p_z = p_x + kick_x, p_y + kick_y, p_z + kick_z
            x, y, z, catch_up = x + drift_x * p_x, y + drift_y * p_y, z + drift_z * p_z, 1.0

            elapsed = tick * e / total
            n = int(time + elapsed / 2)
            if n >= series.shape[1] - 2:
                break
            later = elapsed * (time + elapsed / 2 - n)
            for k in range(3):
                series[orbit, n, k] += (elapsed - later) * values[k]
                series[orbit, n + 1, k] += later * values[k]
            time += elapsed


def compare(**gas: Any) -> tuple[float, float, float]:
    """Return the median seconds of each for one batch of every octave, and how far their first bins differ."""
    calculation, calls = sobplib.Calculation(theory="paper", method="orbits", **gas), []
    fields = mode_fields(calculation._stages.drive)
    sampling = plan_sampling(fields, calculation.e_cut, gas["n0"], 0.036, 0, 1e9)
    correlator = Correlator(fields, sampling, 4.0)
    for octave in range(len(sampling.counts)):
        starts = launch(fields, sampling, octave, 0)[0].astype(np.float32)
        groups = np.split(starts, starts.shape[1] // LANES, axis=1)
        calls += [(correlator.follower(octave), group.copy()) for group in groups]
    together = np.zeros((sampling.bins + 3, 8 * LANES), np.float32)
    one_by_one = np.zeros((LANES, sampling.bins + 3, 3), np.complex64)

    def ours(chosen: list[Any]) -> None:
        for follow, start in chosen:
            follow(start, together)

    def theirs(chosen: list[Any]) -> None:
        for follow, start in chosen:
            table, numbers, push, block, _ = follow.args
            if table.ndim == 3:
                plain(table, numbers, push, block[0], start, one_by_one)
            else:
                plain_on_rays(table, numbers, start, one_by_one)

    for loop in (ours, theirs):
        loop([calls[len(calls) // 2]])
    early = together.view(np.complex64).reshape(-1, LANES, 4)[:50, :, :3]  # chaos parts the orbits later on
    apart = abs(early - one_by_one.swapaxes(0, 1)[:50]).max(axis=(0, 1)) / abs(early).max(axis=(0, 1))
    fast, slow = np.median([(timed(lambda: ours(calls)), timed(lambda: theirs(calls))) for _ in range(5)], axis=0)
    return fast, slow, apart.max()
