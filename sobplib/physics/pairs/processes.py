"""Single Landau and Beliaev processes near the driven mode, with their labels."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..arrays import Array
from ..waves import occupation
from .vertices import BlockPair, Vertices

REACH = 1.0  # processes are kept within this distance of the mode
_KEPT = 60  # for each kind and pair of blocks


@dataclass(frozen=True)
class Process:
    """One term amplitude/(z - frequency) of the self-energy.

    In a ``"Landau"`` process the driven mode joins ``lower`` to make ``upper``. In a ``"Beliaev"``
    process it splits into the two. Labels are (m, parity, n). For a driven mode with m = 0, the
    amplitude includes the twin process with both m reversed.
    """

    kind: str
    lower: tuple[int, int, int]
    upper: tuple[int, int, int]
    frequency: float
    amplitude: float


def candidate_processes(vertices: Vertices, pair: BlockPair, centre: float, e_cut: float) -> Array:
    """Return the processes of one pair of blocks that can be the strongest at some temperature.

    Those are the ones that lead when N = kT/eps, and the ones of the lowest modes, which lead in the
    cold. A row is (m, parity, n, energy) of the lower and the upper mode, h^2, and 1 for Beliaev.
    """
    rows = []
    sources, targets = vertices.source_energies, vertices.target_energies
    low, high = max(centre - REACH, 1e-9), centre + REACH
    for target_sign, source_sign in [(1, 1), (1, -1), (-1, -1)][: 2 + pair.mirrored]:
        bounds = np.sort(target_sign * (source_sign * sources + [[low], [high]]), axis=0)
        first, last = np.searchsorted(targets, bounds)
        source = np.repeat(np.arange(len(sources)), last - first)
        target = np.arange(len(source)) + np.repeat(last - np.cumsum(last - first), last - first)
        even, odd = vertices._parts[:2, :, source, target].astype(float).swapaxes(1, 2) @ [1, target_sign * source_sign]
        strength = pair.copies * (even + target_sign * odd) ** 2
        beliaev = target_sign != source_sign
        if beliaev and not pair.mirrored:  # the matrix holds each splitting in both orders
            strength *= (1 + np.sign(target - source)) / 2
        lead = strength * np.abs(1 / sources[source] - target_sign * source_sign / targets[target])
        kept = np.minimum(source, target) < 2
        kept[np.argsort(-lead)[:_KEPT]] = True
        kept &= (strength > 0) & (np.minimum(sources[source], targets[target]) <= e_cut)
        first_mode, second_mode = (
            np.stack(np.broadcast_arrays(sign * m, parity, index[kept] + 1, energies[index[kept]]), axis=1)
            for sign, (m, parity), index, energies in [
                (source_sign, pair.source, source, sources),
                (target_sign, pair.target, target, targets),
            ]
        )
        in_order = first_mode[:, 3:] <= second_mode[:, 3:]
        modes = np.where(in_order, np.hstack([first_mode, second_mode]), np.hstack([second_mode, first_mode]))
        rows.append(np.column_stack([modes, strength[kept], np.full(len(modes), beliaev)]))
    return np.concatenate(rows)


def strongest_processes(candidates: Array, kt: float, n0: float, m_sign: int, count: int) -> list[Process]:
    """Rank by amplitude: h^2/N_0 times N_lower - N_upper, or 1 + N_lower + N_upper for Beliaev."""
    lower, upper, beliaev = candidates[:, 3], candidates[:, 7], candidates[:, 9]
    sign = 2 * beliaev - 1
    amplitude = candidates[:, 8] / n0 * (beliaev + occupation(lower, kt, n0) + sign * occupation(upper, kt, n0))

    def label(values: Array) -> tuple[int, int, int]:
        return m_sign * int(values[0]), int(values[1]), int(values[2])

    return [
        Process(
            "Beliaev" if beliaev[i] else "Landau",
            label(candidates[i, 0:3]),
            label(candidates[i, 4:7]),
            float(upper[i] + sign[i] * lower[i]),
            float(amplitude[i]),
        )
        for i in np.argsort(-amplitude, kind="stable")[:count]
        if amplitude[i] > 0
    ]
