"""The compiled loop that hands the weight of every pair of modes to the interpolation nodes.

Kernels that call each other share this file, because numba's cache sees no edit to another.
"""

import numpy as np

from ...numerics.arrays import Array
from ...numerics.compiler import compiled, inner
from ...numerics.vectors import add_to, load, plus, splat, times

ORDER = 6  # as in `interpolation`; the loops below are unrolled for it
CHANNELS = 8  # h, M, Z and I, each times h and times P
_TILE = 16
_EVEN, _ODD, _M, _Z, _P, _I = range(6)  # the quantities of `Vertices.parts`


@inner
def _load(parts: Array, mirror: bool, first: int, count: int, rows: Array) -> None:
    """Copy the vertices of a few sources into ``rows[source, quantity, term, target]``.

    In the mirrored pair source and target swap, and both change their norm. That transposes each
    matrix, swaps the two terms of h_odd and of Z, and negates h_odd.
    """
    for quantity in range(parts.shape[0]):
        for term in range(2):
            if mirror:
                matrix = parts[quantity, 1 - term if quantity in (_ODD, _Z) else term]
                sign = np.float32(-1 if quantity == _ODD else 1)
                for start in range(0, rows.shape[3], 8 * _TILE):  # so much stays in the nearest cache
                    for i in range(np.uint64(count)):
                        for k in range(np.uint64(start), np.uint64(min(start + 8 * _TILE, rows.shape[3]))):
                            rows[i, quantity, term, k] = sign * matrix[k, np.uint64(first) + i]
            else:
                for i in range(count):
                    for k in range(rows.shape[3]):
                        rows[i, quantity, term, k] = parts[quantity, term, first + i, k]


@inner
def _weigh(row: Array, target_sign: int, source_sign: int, weights: Array) -> None:
    """Fill ``weights[8 * target + channel]`` with the numerators O sigma_k X of one source.

    They are those of equation (17) of `derivation`, for O = h, M, Z and I, and X = h and P.
    """
    both = np.float32(target_sign * source_sign)
    sign = np.float32(target_sign)
    for k in range(row.shape[2]):
        h = row[_EVEN, 0, k] + both * row[_EVEN, 1, k] + sign * (row[_ODD, 0, k] + both * row[_ODD, 1, k])
        moment = row[_M, 0, k] + both * row[_M, 1, k]
        vacuum = row[_Z, 0, k] + both * row[_Z, 1, k]
        number = row[_I, 0, k] + both * row[_I, 1, k]
        by_mode = sign * h
        by_drive = sign * (row[_P, 0, k] + both * row[_P, 1, k])
        j = 8 * k
        weights[j] = h * by_mode
        weights[j + 1] = h * by_drive
        weights[j + 2] = moment * by_mode
        weights[j + 3] = moment * by_drive
        weights[j + 4] = vacuum * by_mode
        weights[j + 5] = vacuum * by_drive
        weights[j + 6] = number * by_mode
        weights[j + 7] = number * by_drive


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
    The eight channels travel together in one register.
    """
    count = len(targets)
    central = len(edges) // 2
    per_width = 1 / (edges[central + 1] - edges[central])
    evenly = np.sum(np.diff(edges[central:]) * per_width < 1 + 1e-6)  # so many panels each way have the same width
    rows = np.zeros((_TILE, 6, 2, count), np.float32)
    weights = np.empty(CHANNELS * count, np.float32)
    for i in range(len(sources)):
        if i % _TILE == 0:
            _load(parts, mirror, i, min(_TILE, len(sources) - i), rows)
        for target_sign, source_sign in ((1, 1), (1, -1), (-1, 1), (-1, -1)):
            _weigh(rows[i % _TILE], target_sign, source_sign, weights)
            offset = source_sign * sources[i]
            k = 0
            panel = np.searchsorted(edges, target_sign * targets[0] - offset) - 1
            while k < count:
                resonance = target_sign * targets[np.uint64(k)] - offset
                place = (resonance - edges[central]) * per_width
                if -evenly < place < evenly:
                    panel = int(central + place)
                else:
                    while target_sign * (resonance - edges[panel + (target_sign > 0)]) > 0:
                        panel += target_sign
                half = (edges[panel + 1] - edges[panel]) / 2
                middle = target_sign * (edges[panel] + half + offset)
                scale = target_sign / half
                m0 = m1 = m2 = m3 = m4 = m5 = splat(0)
                while True:
                    w = load(weights, k)
                    t = splat((targets[np.uint64(k)] - middle) * scale)
                    w2 = times(w, times(t, t))
                    w4 = times(w2, times(t, t))
                    m0 = plus(m0, w)
                    m2 = plus(m2, w2)
                    m4 = plus(m4, w4)
                    m1 = plus(m1, times(w, t))
                    m3 = plus(m3, times(w2, t))
                    m5 = plus(m5, times(w4, t))
                    k += 1
                    if k == count or targets[np.uint64(k)] >= middle + half:
                        break
                for node in range(ORDER):
                    row = ((octaves[i] * table.shape[1] + panel) * ORDER + node) * ORDER
                    share = splat(shares[i, node])
                    add_to(table, row, times(share, m0))
                    add_to(table, row + 1, times(share, m1))
                    add_to(table, row + 2, times(share, m2))
                    add_to(table, row + 3, times(share, m3))
                    add_to(table, row + 4, times(share, m4))
                    add_to(table, row + 5, times(share, m5))
