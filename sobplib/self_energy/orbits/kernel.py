"""The compiled loops that follow `LANES` orbits side by side.

Each stage of a step is a loop over the orbits with no branch in it, so that it becomes vector code.
Kernels that call each other share this file, because numba's cache sees no edit to another.
"""

import numpy as np
from numba import float32, uint64

from ...numerics.arrays import Array
from ...numerics.compiler import compiled, inner
from ...numerics.vectors import add_to, load, load_from, plus, splat, store, times

LANES = 32  # as in `sampling`
Block = tuple[int, ...]
_ZERO, _HALF, _ONE, _TWO, _THREE = np.array([0, 0.5, 1, 2, 3], np.float32)


@inner
def _slowest(bins: Array) -> int:
    slowest = bins[0]
    for j in range(LANES):
        slowest = min(slowest, bins[j])
    return slowest


@inner
def _deposit(values: Array, shares: Array, bins: Array, series: Array) -> int:
    """Share each orbit's values between its bin and the next, and return the bin of the slowest."""
    for j in range(LANES):
        add_to(series, bins[j] * LANES + j, times(load(values, j), splat(shares[0, j])))
        add_to(series, (bins[j] + 1) * LANES + j, times(load(values, j), splat(shares[1, j])))
    return _slowest(bins)


@inner
def _record(before: Array, after: Array, local: Array, ninth: Array, bins: Array, noted: Array, series: Array) -> int:
    """Note where each orbit is as it enters a bin, with its row of the table, and return the bin of the slowest."""
    for j in range(LANES):
        if bins[j] != noted[j]:
            noted[j] = bins[j]
            row = series[bins[j]]
            for k in range(3):
                row[k * LANES + j] = before[k, j]
                row[(3 + k) * LANES + j] = _HALF * (before[3 + k, j] + after[3 + k, j])
            for k in range(8):
                row[(6 + k) * LANES + j] = local[8 * j + k]
            row[14 * LANES + j] = ninth[j]
    for k in range(6):
        for j in range(LANES):
            before[k, j] = after[k, j]
    return _slowest(bins)


@compiled
def follow_on_rings(
    table: Array, numbers: Array, shape: Array, block: Block, traces: bool, start: Array, series: Array
) -> None:
    """Step the orbits by leapfrog, and fill ``series[bin, orbit]`` with h, P, M and x/E - 1 as complex pairs.

        dr/dxi = p,    dp/dxi = -grad V - (2 - mu/x) grad mu,    dt = (E/x) dxi
        h = 2 mu_1 - mu mu_1/E + mu (a - p_theta J_theta + i p.J)/(E (x + E))

    The orbits follow from equation (1) of `orbits`, and h is equation (3) of `orbits`.

    The last series is zero outside the condensate's block. The first bin and the last two are not filled evenly.

    Parameters
    ----------
    table : ``[z, r]`` rows of mu, its gradient, phi s, a and J, which are zero along the outer edges.
    numbers : along r and z, 1/spacing, omega^2 and the drift's step; then g, the step in tau, and step/bin.
    shape : the drive P is r^m z^parity (c_0 + c_1 r^2 + c_2 z^2) exp(-c_3 (r^2 + z^2)) - c_4.
    traces : whether to fill ``series[bin, quantity, orbit]`` instead, with the position, the momentum and the table's
        row at one instant. That makes 15 quantities.
    start : ``[quantity, orbit]`` for x, y, z, their momenta, and E.
    """
    per_r, per_z, stiff_r, stiff_z, drift_r, drift_z, g, step, tick = numbers
    m, parity = block
    rows = table.shape[0]
    columns = table.shape[1]
    last = len(series) - 2
    r_end = float32(columns - 2)
    z_end = float32(rows - 2)
    odd = float32(parity)
    breathes = float32(m == 0 and parity == 0)
    c_0 = float32(shape[0])
    c_1 = float32(shape[1])
    c_2 = float32(shape[2])

    # Rows of one array lie at known distances, which spares the vector code its checks for overlap.
    work = np.zeros((20, LANES), np.float32)
    work[:7] = start
    x, y, z, p_x, p_y, p_z, energy, cos, sin = 0, 1, 2, 3, 4, 5, 6, 7, 8
    turn_re, turn_im, radius, drive, time, sooner, later, corner = 9, 10, 11, 12, 13, 14, 15, 16
    cells = np.zeros(LANES, np.int32)
    bins = np.zeros(LANES, np.int32)
    local = np.zeros(8 * LANES, np.float32)
    values = np.zeros(8 * LANES, np.float32)
    before = start[:6].copy()
    noted = bins.copy()
    catch_up = _ZERO  # momenta are kept half a step behind, except at the start
    slowest = 0
    while slowest < last:
        for j in range(LANES):
            r = np.sqrt(work[x, j] ** 2 + work[y, j] ** 2 + float32(1e-12))
            work[radius, j], work[cos, j], work[sin, j] = r, work[x, j] / r, work[y, j] / r
            column = min(r * per_r, r_end)
            row = min(abs(work[z, j]) * per_z, z_end)
            u = column - np.floor(column)
            v = row - np.floor(row)
            work[corner, j] = (_ONE - u) * (_ONE - v)
            work[corner + 1, j] = u * (_ONE - v)
            work[corner + 2, j] = (_ONE - u) * v
            work[corner + 3, j] = u * v
            cells[j] = np.int32(row) * np.int32(columns) + np.int32(column)
            work[turn_re, j] = _ONE - odd * (_TWO if work[z, j] < 0 else _ZERO)
            work[turn_im, j] = _ZERO
            work[drive, j] = (c_0 + c_1 * r * r + c_2 * work[z, j] ** 2) * (odd * abs(work[z, j]) + (_ONE - odd))
        for _ in range(m):
            for j in range(LANES):
                re = work[turn_re, j]
                im = work[turn_im, j]
                work[turn_re, j] = re * work[cos, j] - im * work[sin, j]
                work[turn_im, j] = re * work[sin, j] + im * work[cos, j]
                work[drive, j] *= work[radius, j]
        mean = float32(shape[4])
        if shape[3]:  # a wide spot is nearly constant, so its mean is taken off in double precision
            mean = _ZERO
            for j in range(LANES):
                work[drive, j] = (
                    work[drive, j] * np.exp(-shape[3] * (work[radius, j] ** 2 + work[z, j] ** 2)) - shape[4]
                )

        for j in range(LANES):
            mixed = times(load(table, cells[j]), splat(work[corner, j]))
            mixed = plus(mixed, times(load(table, cells[j] + 1), splat(work[corner + 1, j])))
            mixed = plus(mixed, times(load(table, cells[j] + columns), splat(work[corner + 2, j])))
            store(local, j, plus(mixed, times(load(table, cells[j] + columns + 1), splat(work[corner + 3, j]))))

        for j in range(LANES):
            k = 8 * j
            mu = local[k]
            mu_r = local[k + 1]
            mu_z = local[k + 2]
            moment = local[k + 3]
            a = local[k + 4]
            j_r = local[k + 5]
            j_z = local[k + 6]
            j_theta = local[k + 7]
            e = work[energy, j]
            c = work[cos, j]
            s = work[sin, j]
            side = -_ONE if work[z, j] < 0 else _ONE
            total = np.sqrt(e * e + mu * mu)
            pull = _TWO - mu / total
            kick_r = -_HALF * step * (stiff_r * work[radius, j] + pull * mu_r)
            kick_z = -_HALF * step * (stiff_z * work[z, j] + pull * mu_z * side)
            now_x = work[p_x, j] + catch_up * kick_r * c
            now_y = work[p_y, j] + catch_up * kick_r * s
            now_z = work[p_z, j] + catch_up * kick_z
            work[p_x, j] = now_x + kick_r * c
            work[p_y, j] = now_y + kick_r * s
            work[p_z, j] = now_z + kick_z
            work[x, j] += drift_r * work[p_x, j]
            work[y, j] += drift_r * work[p_y, j]
            work[z, j] += drift_z * work[p_z, j]

            b = mu / (e * (total + e))
            re = work[turn_re, j]
            im = work[turn_im, j]
            h_re = g * moment * (_TWO - mu / e) + b * (a - (now_y * c - now_x * s) * j_theta)
            h_im = b * ((now_x * c + now_y * s) * j_r + now_z * side * j_z)
            pushed = work[drive, j] - mean
            values[k] = h_re * re - h_im * im
            values[k + 1] = h_re * im + h_im * re
            values[k + 2] = pushed * re
            values[k + 3] = pushed * im
            values[k + 4] = moment * re
            values[k + 5] = moment * im
            values[k + 6] = breathes * mu * b
            values[k + 7] = _ZERO

            # Time is a whole bin and a fraction, so that single precision lasts for any length.
            elapsed = tick * e / total
            middle = work[time, j] + _HALF * elapsed
            whole = np.floor(middle)
            bins[j] = min(bins[j] + np.int32(whole), np.int32(last))
            work[later, j] = elapsed * (middle - whole)
            work[sooner, j] = elapsed * (_ONE - middle + whole)
            work[time, j] = middle - whole + _HALF * elapsed
        catch_up = _ONE
        if traces:
            slowest = _record(before, work, local, work[radius], bins, noted, series)
        else:
            slowest = _deposit(values, work[sooner:], bins, series)


@compiled
def follow_on_rays(
    table: Array, numbers: Array, shape: Array, block: Block, traces: bool, start: Array, series: Array
) -> None:
    """Do what `follow_on_rings` does, without an axis. The ``table`` is ``[tilt, turn, distance]``, with rows of nine.

    ``numbers`` has each of its first three entries for x, y and z, and ``shape`` has a term in each one's square.
    """
    per_x, per_y, per_z, stiff_x, stiff_y, stiff_z, drift_x, drift_y, drift_z, g, step, tick = numbers
    tilts = float32(table.shape[0] - 3)
    turns = float32(table.shape[1] - 3)
    end = float32(table.shape[2] - 2)
    next_turn = 9 * table.shape[2]
    next_tilt = 9 * table.shape[2] * table.shape[1]
    last = len(series) - 2
    odd_x = block[0] == 1
    odd_y = block[1] == 1
    odd_z = block[2] == 1
    breathes = float32(sum(block) == 0)
    c_0 = float32(shape[0])
    c_x = float32(shape[1])
    c_y = float32(shape[2])
    c_z = float32(shape[3])

    work = np.zeros((16, LANES), np.float32)
    flat = table.reshape(-1)
    work[:7] = start
    x, y, z, p_x, p_y, p_z, energy, drive, side, ninth, time, sooner, corner = 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 13
    cells = np.zeros(LANES, np.int32)
    bins = np.zeros(LANES, np.int32)
    local = np.zeros(8 * LANES, np.float32)
    values = np.zeros(8 * LANES, np.float32)
    before = start[:6].copy()
    noted = bins.copy()
    catch_up = _ZERO
    slowest = 0
    while slowest < last:
        for j in range(LANES):
            at_x = work[x, j]
            at_y = work[y, j]
            at_z = work[z, j]
            along = abs(at_x) * per_x
            second = abs(at_y) * per_y + float32(1e-12)
            third = abs(at_z) * per_z
            across = np.sqrt(second * second + third * third)
            distance = min(np.sqrt(along * along + across * across), end)
            inside = _ONE if distance < end else _ZERO  # all orbits outside share a few rows of zeros
            tilt = inside * tilts * across / (along + across)
            turn = inside * turns * third / (second + third)
            u = tilt - np.floor(tilt)
            v = turn - np.floor(turn)
            w = distance - np.floor(distance)
            ray = np.floor(tilt) * (turns + _THREE) + np.floor(turn)
            cells[j] = np.int32(ray * (end + _TWO) + np.floor(distance))
            work[corner, j] = u
            work[corner + 1, j] = v
            work[corner + 2, j] = w
            odd = (at_x if odd_x else _ONE) * (at_y if odd_y else _ONE) * (at_z if odd_z else _ONE)
            work[drive, j] = odd * (c_0 + c_x * at_x * at_x + c_y * at_y * at_y + c_z * at_z * at_z)
            work[side, j] = -_ONE if odd < 0 else _ONE
        mean = float32(shape[5])
        if shape[4]:
            mean = _ZERO
            for j in range(LANES):
                square = work[x, j] ** 2 + work[y, j] ** 2 + work[z, j] ** 2
                work[drive, j] = work[drive, j] * np.exp(-shape[4] * square) - shape[5]

        for j in range(LANES):
            u = work[corner, j]
            v = work[corner + 1, j]
            w = work[corner + 2, j]
            first = 9 * cells[j]
            mixed = splat(0)
            rest = _ZERO
            for k in range(4):
                place = first + (k >> 1) * next_tilt + (k & 1) * next_turn
                share = (u if k >> 1 else _ONE - u) * (v if k & 1 else _ONE - v)
                farther = share * w
                mixed = plus(mixed, times(load_from(flat, place), splat(share - farther)))
                mixed = plus(mixed, times(load_from(flat, place + 9), splat(farther)))
                rest += flat[uint64(place + 8)] * (share - farther) + flat[uint64(place + 17)] * farther
            store(local, j, mixed)
            work[ninth, j] = rest

        for j in range(LANES):
            k = 8 * j
            mu = local[k]
            mu_x = local[k + 1]
            mu_y = local[k + 2]
            mu_z = local[k + 3]
            moment = local[k + 4]
            a = local[k + 5]
            j_x = local[k + 6]
            j_y = local[k + 7]
            j_z = work[ninth, j]
            at_x = work[x, j]
            at_y = work[y, j]
            at_z = work[z, j]
            e = work[energy, j]
            sign = work[side, j]
            total = np.sqrt(e * e + mu * mu)
            pull = _TWO - mu / total
            kick_x = -_HALF * step * at_x * (stiff_x + pull * mu_x)
            kick_y = -_HALF * step * at_y * (stiff_y + pull * mu_y)
            kick_z = -_HALF * step * at_z * (stiff_z + pull * mu_z)
            now_x = work[p_x, j] + catch_up * kick_x
            now_y = work[p_y, j] + catch_up * kick_y
            now_z = work[p_z, j] + catch_up * kick_z
            work[p_x, j] = now_x + kick_x
            work[p_y, j] = now_y + kick_y
            work[p_z, j] = now_z + kick_z
            work[x, j] = at_x + drift_x * (now_x + kick_x)
            work[y, j] = at_y + drift_y * (now_y + kick_y)
            work[z, j] = at_z + drift_z * (now_z + kick_z)

            b = mu / (e * (total + e))
            flow = (-now_x if at_x < 0 else now_x) * j_x + (-now_y if at_y < 0 else now_y) * j_y
            flow += (-now_z if at_z < 0 else now_z) * j_z
            values[k] = sign * (g * moment * (_TWO - mu / e) + b * a)
            values[k + 1] = sign * b * flow
            values[k + 2] = work[drive, j] - mean
            values[k + 3] = _ZERO
            values[k + 4] = sign * moment
            values[k + 5] = _ZERO
            values[k + 6] = breathes * mu * b
            values[k + 7] = _ZERO

            elapsed = tick * e / total
            middle = work[time, j] + _HALF * elapsed
            whole = np.floor(middle)
            bins[j] = min(bins[j] + np.int32(whole), np.int32(last))
            work[sooner + 1, j] = elapsed * (middle - whole)
            work[sooner, j] = elapsed * (_ONE - middle + whole)
            work[time, j] = middle - whole + _HALF * elapsed
        catch_up = _ONE
        if traces:
            slowest = _record(before, work, local, work[ninth], bins, noted, series)
        else:
            slowest = _deposit(values, work[sooner:], bins, series)


@compiled
def cross(spectra: Array, products: Array) -> None:
    """Fill ``products[frequency, 2 * output + input, orbit]`` with Re(O* X), from the transforms of the series."""
    for f in range(len(spectra)):
        row = spectra[f]
        out = products[f]
        for j in range(uint64(LANES)):
            k = uint64(8) * j
            for i in range(2):
                x_re = row[k + uint64(2 * i)]
                x_im = row[k + uint64(2 * i + 1)]
                out[i, j] = row[k] * x_re + row[k + uint64(1)] * x_im
                out[2 + i, j] = row[k + uint64(4)] * x_re + row[k + uint64(5)] * x_im
                out[4 + i, j] = row[k + uint64(6)] * x_re + row[k + uint64(7)] * x_im
