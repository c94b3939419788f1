"""The matrix elements that join the driven mode p to a pair: source l and target k."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import product

import numpy as np

from ..condensate import Condensate
from ..drive import Drive
from ..oscillator import Array, crop, expand, project, single
from ..quasiparticles import Block, condensate_overlap

_BATCH = 128  # modes on the grid at once


@dataclass(frozen=True)
class BlockPair:
    """Two blocks (m, parity) that the selection rules join, with m signed.

    The pair counts ``copies`` times. If ``mirrored``, it also stands for the pair
    (-m_k -> -m_l), whose vertices are the transposes.
    """

    source: tuple[int, int]
    target: tuple[int, int]
    copies: int
    mirrored: bool


def block_pairs(m: int, parity: int, highest_m: int) -> list[BlockPair]:
    """List the pairs of blocks for a driven mode with m >= 0, largest blocks first."""
    pairs = []
    for m_source, source_parity in product(range(-(m // 2), highest_m - m + 1), (0, 1)):
        same_m = abs(m_source) == m_source + m
        if not (same_m and parity and source_parity):  # that pair mirrors the one of even parity
            target = (m_source + m, source_parity ^ parity)
            copies = 2 if m == 0 and m_source else 1
            pairs.append(BlockPair((m_source, source_parity), target, copies, bool(parity) or not same_m))
    return pairs


@dataclass(frozen=True, eq=False)
class Vertices:
    """The vertices between the modes of two blocks.

    A mode's negative-norm partner has the opposite energy and d, so all four sign combinations
    come from the same matrices. `signed` assembles one.
    """

    source_energies: Array
    target_energies: Array
    # [quantity, term, l, k]. The quantities are h_even, h_odd, M, Z, P and, if p is in block
    # (0, 0), I. Each is term 0 + sigma_k sigma_l term 1, and h = h_even + sigma_k h_odd.
    _parts: Array

    def signed(self, target_sign: int, source_sign: int) -> dict[str, Array]:
        """Return the matrices ``[k, l]`` named h, M, Z, P and I for the given norms, +1 or -1.

        I is given as zero unless the driven mode is in block (0, 0), where alone it is needed.
        """
        parts = self._parts.astype(float).swapaxes(2, 3)
        even, odd, moment, vacuum, drive, *overlap = parts[:, 0] + target_sign * source_sign * parts[:, 1]
        number = overlap[0] if overlap else np.zeros_like(even)
        return {"h": even + target_sign * odd, "M": moment, "Z": vacuum, "P": drive, "I": number}


def compute_vertices(condensate: Condensate, drive: Drive, source: Block, target: Block) -> Vertices:
    """Return the vertices of two blocks, neither empty, as matrix products."""
    g, mode = condensate.g, drive.mode
    breathes = mode.basis == condensate.basis
    parts = np.empty((5 + breathes, 2, len(source.energies), len(target.energies)), np.float32)
    even, odd, moment, vacuum, driven = parts[:5]
    same = source.basis == target.basis and len(source.energies) == len(target.energies)

    s_by_s, s_by_d, d_by_s, d_by_d = _times_mode(condensate, drive, source, target)
    np.matmul(s_by_s.T, target.s, out=moment[0])
    np.matmul(d_by_s.T, target.d, out=moment[1])
    np.matmul(d_by_s.T, target.s, out=vacuum[0])
    np.matmul(s_by_d.T, target.d, out=odd[0])
    vacuum[1] = vacuum[0].T if same else s_by_s.T @ target.d
    odd[1] = odd[0].T if same else d_by_d.T @ target.s
    np.multiply(moment[0], 3 * g, out=even[0])
    np.multiply(moment[1], g, out=even[1])
    odd[0] *= g
    odd[1] *= -g
    vacuum *= -0.5

    for term, (left, right) in enumerate([(source.s, target.s), (source.d, target.d)]):
        np.matmul(drive.apply(target.basis, source.basis, left / 2).T, right, out=driven[term])
        if breathes:
            np.multiply(left.T @ right, 0.5, out=parts[5, term])

    # The condensate turns as the mode moves, and the cloud stays orthogonal to it: the terms in c.
    if breathes:
        even -= g * float(condensate_overlap(condensate, mode.basis, mode.s)) * parts[5]
    if source.basis == condensate.basis:
        c = g / 2 * condensate_overlap(condensate, source.basis, source.s)
        even[0] -= np.outer(c, mode.s @ target.s)
        odd[0] -= np.outer(c, mode.d @ target.d)
    if target.basis == condensate.basis:
        c = g / 2 * condensate_overlap(condensate, target.basis, target.s)
        even[0] -= np.outer(mode.s @ source.s, c)
        odd[1] += np.outer(mode.d @ source.d, c)
    return Vertices(source.energies, target.energies, parts)


def _times_mode(condensate: Condensate, drive: Drive, source: Block, target: Block) -> Array:
    """Multiply the source's s, then its d, by phi s_p/2 and phi d_p/2, in the target's basis."""
    grid, mode = condensate.grid, drive.mode
    factors = np.array([grid.weights * condensate.phi * grid.field(mode.basis, x) / 2 for x in (mode.s, mode.d)])
    shape = crop(np.abs(factors).sum(axis=0), 1e-8).shape
    factors = single(factors[:, : shape[0], : shape[1], None])
    z_in, r_in = map(single, grid._tables(source.basis, shape))
    z_out, r_out = map(single, grid._tables(target.basis, shape))
    count = len(source.energies)
    products = np.empty((2, 2, target.basis.size, count), np.float32)
    for start in range(0, count, _BATCH):
        batch = slice(start, start + _BATCH)
        for out, functions in zip(products, (source.s, source.d), strict=True):
            values = expand(source.basis, functions[:, batch], (z_in, r_in))
            for i, factor in enumerate(factors):
                out[i, :, batch] = project(target.basis, factor * values, (z_out, r_out))
    return products.reshape(4, -1, count)
