"""The compiled loop that hands the weight of every pair of modes to the interpolation nodes.

Kernels that call each other share this file, because numba's cache sees no edit to another.
"""

from __future__ import annotations

import numpy as np

from ..compiler import compiled
from ..oscillator import Array

ORDER = 6  # as in `interpolation`; the loops below are unrolled for it
CHANNELS = 8  # h, M, Z and I, each times h and times P
_TILE = 16


@compiled
def _load(parts: Array, mirror: bool, first: int, count: int, rows: Array) -> None:
    """Copy the vertices of a few sources into ``rows[source, quantity, term, target]``.

    In the mirrored pair source and target swap, and both change their norm. That transposes each
    matrix, swaps the two terms of h_odd and of Z, and negates h_odd.
    """
    for quantity in range(parts.shape[0]):
        for term in range(2):
            if mirror:
                matrix = parts[quantity, 1 - term if quantity in (1, 3) else term]
                sign = np.float32(-1 if quantity == 1 else 1)
                for k in range(rows.shape[3]):
                    for i in range(count):
                        rows[i, quantity, term, k] = sign * matrix[k, first + i]
            else:
                for i in range(count):
                    for k in range(rows.shape[3]):
                        rows[i, quantity, term, k] = parts[quantity, term, first + i, k]


@compiled
def _weigh(row: Array, target_sign: int, source_sign: int, weights: Array) -> None:
    """Fill ``weights[channel, target]`` with O sigma_k X for one source."""
    both, sign = np.float32(target_sign * source_sign), np.float32(target_sign)
    for k in range(row.shape[2]):
        h = row[0, 0, k] + both * row[0, 1, k] + sign * (row[1, 0, k] + both * row[1, 1, k])
        moment = row[2, 0, k] + both * row[2, 1, k]
        vacuum = row[3, 0, k] + both * row[3, 1, k]
        number = row[5, 0, k] + both * row[5, 1, k]
        by_mode, by_drive = sign * h, sign * (row[4, 0, k] + both * row[4, 1, k])
        weights[0, k], weights[1, k] = h * by_mode, h * by_drive
        weights[2, k], weights[3, k] = moment * by_mode, moment * by_drive
        weights[4, k], weights[5, k] = vacuum * by_mode, vacuum * by_drive
        weights[6, k], weights[7, k] = number * by_mode, number * by_drive


@compiled
def _last_below(values: Array, bound: float) -> int:
    """Return the last index with a value below ``bound``, or -1, by a search without branches."""
    low, span = 0, len(values)
    while span > 1:
        half = span >> 1
        low += half * (values[np.uint64(low + half)] < bound)
        span -= half
    return low - (values[0] >= bound)


@compiled
def spread(
    parts: Array,
    mirror: bool,
    sources: Array,
    targets: Array,
    octaves: Array,
    shares: Array,
    edges: Array,
    table: Array,
) -> None:
    """Add every pair of two blocks to ``table[octave, panel, energy node, power * channel]``.

    ``sources`` and ``targets`` are positive energies in rising order, so a source's resonances
    pass through the panels in runs. A run is summed against the powers of t, the position in its
    panel, and then added to the energy nodes on which ``octaves`` and ``shares`` place the source.
    Unsigned indices spare numba the check for negative ones, which would stop it from vectorising.
    """
    count = len(targets)
    rows = np.zeros((_TILE, 6, 2, count), np.float32)
    weights = np.empty((CHANNELS, count), np.float32)
    t, moments = np.empty(count), np.empty(ORDER * CHANNELS)
    flat, size = table.reshape(-1), np.uint64(len(moments))
    for i in range(len(sources)):
        if i % _TILE == 0:
            _load(parts, mirror, i, min(_TILE, len(sources) - i), rows)
        for target_sign, source_sign in ((1, 1), (1, -1), (-1, 1), (-1, -1)):
            _weigh(rows[i % _TILE], target_sign, source_sign, weights)
            offset, start = source_sign * sources[i], 0
            while start < count:
                panel = _last_below(edges, target_sign * targets[start] - offset)
                middle, half = (edges[panel + 1] + edges[panel]) / 2 + offset, (edges[panel + 1] - edges[panel]) / 2
                stop, end = start + 1, target_sign * middle + half
                if stop < count and targets[stop] < end:
                    stop = _last_below(targets, end) + 1
                run = range(np.uint64(start), np.uint64(stop))
                for k in run:
                    t[k] = (target_sign * targets[k] - middle) / half
                for channel in range(CHANNELS):
                    m0 = m1 = m2 = m3 = m4 = m5 = 0.0
                    for k in run:
                        w, x = np.float64(weights[channel, k]), t[k]
                        w2, w4 = w * (x * x), w * (x * x) * (x * x)
                        m0, m1, m2, m3, m4, m5 = m0 + w, m1 + w * x, m2 + w2, m3 + w2 * x, m4 + w4, m5 + w4 * x
                    moments[channel], moments[8 + channel], moments[16 + channel] = m0, m1, m2
                    moments[24 + channel], moments[32 + channel], moments[40 + channel] = m3, m4, m5
                for node in range(ORDER):
                    first = np.uint64((octaves[i] * table.shape[1] + panel) * ORDER + node) * size
                    share = shares[i, node]
                    for j in range(size):
                        flat[first + j] += share * moments[j]
                start = stop
