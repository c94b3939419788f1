"""Single Landau and Beliaev processes near the driven mode, with their labels."""

from dataclasses import dataclass

import numpy as np

from ...basis.labels import BlockPair
from ...equilibrium.waves import occupation
from ...numerics.arrays import Array
from .vertices import Vertices

REACH = 1.0  # processes are kept within so many of the trap's middle frequency from the mode
_KEPT = 60  # for each kind and pair of blocks


@dataclass(frozen=True)
class Process:
    """One term amplitude/(z - frequency) of the self-energy.

    In a ``"Landau"`` process the driven mode joins ``lower`` to make ``upper``. In a ``"Beliaev"``
    process it splits into the two. Labels are those of modes. For a driven mode with m = 0, the
    amplitude includes the mirrored process, with both m reversed.
    """

    kind: str
    lower: tuple[int, ...]
    upper: tuple[int, ...]
    frequency: float
    amplitude: float


def candidate_processes(vertices: Vertices, pair: BlockPair, centre: float, reach: float, e_cut: float) -> Array:
    """Return the processes of one pair of blocks that can be the strongest at some temperature.

    Those are the ones that lead when N = kT/eps, and the ones of the lowest modes, which lead in the
    cold. A row is the label and energy of the lower and the upper mode, h^2, and 1 for Beliaev.
    """
    rows = []
    sources = vertices.source_energies
    targets = vertices.target_energies
    low = max(centre - reach, 1e-9)
    high = centre + reach
    for target_sign, source_sign in [(1, 1), (1, -1), (-1, -1)][: 2 + pair.mirrored]:
        bounds = np.sort(target_sign * (source_sign * sources + [[low], [high]]), axis=0)
        first, last = np.searchsorted(targets, bounds)
        source = np.repeat(np.arange(len(sources)), last - first)
        target = np.arange(len(source)) + np.repeat(last - np.cumsum(last - first), last - first)
        even, odd = vertices.parts[:2, :, source, target].astype(float).swapaxes(1, 2) @ [1, target_sign * source_sign]
        strength = pair.copies * (even + target_sign * odd) ** 2
        beliaev = target_sign != source_sign
        if beliaev and not pair.mirrored:  # the matrix holds each splitting in both orders
            strength *= (1 + np.sign(target - source)) / 2
        lead = strength * np.abs(1 / sources[source] - target_sign * source_sign / targets[target])
        kept = np.minimum(source, target) < 2
        kept[np.argsort(-lead)[:_KEPT]] = True
        kept &= (strength > 0) & (np.minimum(sources[source], targets[target]) <= e_cut)
        first_mode, second_mode = (
            np.stack(np.broadcast_arrays(*block.turned(sign), index[kept] + 1, energies[index[kept]]), axis=1)
            for sign, block, index, energies in [
                (source_sign, pair.source, source, sources),
                (target_sign, pair.target, target, targets),
            ]
        )
        in_order = first_mode[:, -1:] <= second_mode[:, -1:]
        modes = np.where(in_order, np.hstack([first_mode, second_mode]), np.hstack([second_mode, first_mode]))
        rows.append(np.column_stack([modes, strength[kept], np.full(len(modes), beliaev)]))
    return np.concatenate(rows)


def strongest_processes(candidates: Array, kt: float, n0: float, m_sign: int, count: int) -> list[Process]:
    """Return the processes with the largest amplitudes, which are the numerators of Sigma.

        Landau: (N_lower - N_upper) h^2/N_0,    Beliaev: (1 + N_lower + N_upper) h^2/N_0

    These are equations (5) and (7) of `landau_beliaev`. The second has a factor 1/2 there, since it counts each pair of
    modes in both orders.
    """
    modes = np.split(candidates[:, :-2], 2, axis=1)
    strength, beliaev = candidates[:, -2:].T
    lower, upper = (mode[:, -1] for mode in modes)
    sign = 2 * beliaev - 1
    amplitude = strength / n0 * (beliaev + occupation(lower, kt, n0) + sign * occupation(upper, kt, n0))

    def label(values: Array) -> tuple[int, ...]:
        return m_sign * int(values[0]), *map(int, values[1:-1])

    return [
        Process(
            "Beliaev" if beliaev[i] else "Landau",
            label(modes[0][i]),
            label(modes[1][i]),
            float(upper[i] + sign[i] * lower[i]),
            float(amplitude[i]),
        )
        for i in np.argsort(-amplitude, kind="stable")[:count]
        if amplitude[i] > 0
    ]
