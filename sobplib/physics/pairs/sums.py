"""The Landau and Beliaev sums S[O, X](z) = sum over k, l of O sigma_k X/(z + eps_l - eps_k).

One pass over the pairs gives `PairSums`, which holds neither a temperature nor a frequency.
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from ..condensate import Condensate
from ..drive import Drive
from ..interpolation import ORDER, POWERS_TO_WEIGHTS, octave_nodes, octave_weights, panel_nodes
from ..oscillator import Array
from ..quasiparticles import Block, occupation
from ..split import Split
from ..terms import Terms
from .processes import candidate_processes
from .vertices import BlockPair, Vertices, compute_vertices


@dataclass(frozen=True, eq=False)
class PairSums:
    """The weights of all pairs, on nodes in the source's energy and in the resonance.

    ``thermal`` is ``[octave, energy node, output, input, resonance]`` and counts N_l + 1/2 times.
    Its outputs are h, M and, in block (0, 0), I; its inputs are h and P. ``vacuum`` is the same
    for the output Z, without the axis of outputs.
    """

    e_cut: float
    resonances: Array
    thermal: Array
    vacuum: Array
    candidates: Array


def sum_pairs(
    condensate: Condensate,
    drive: Drive,
    pairs: Iterable[tuple[BlockPair, Block, Block]],
    e_cut: float,
    octaves: int,
    edges: Array,
) -> tuple[Array, Array]:
    """Return the kernel's table for these pairs of blocks, and their candidate processes.

    The blocks come cut at the targets' cutoff. Tables of different pairs add.
    """
    table, candidates = empty_table(octaves, edges), [np.empty((0, 10))]
    for pair, source, target in pairs:
        if source.energies.size and target.energies.size:
            vertices = compute_vertices(condensate, drive, source, target)
            add_pair(table, pair, vertices, e_cut, edges)
            candidates.append(candidate_processes(vertices, pair, drive.mode.energy, e_cut))
    return table, np.concatenate(candidates)


def empty_table(octaves: int, edges: Array) -> Array:
    """Return the kernel's table, before any pair."""
    from .kernel import CHANNELS  # numba takes a while to load

    return np.zeros((octaves, len(edges) - 1, ORDER, ORDER * CHANNELS))


def add_pair(table: Array, pair: BlockPair, vertices: Vertices, e_cut: float, edges: Array) -> None:
    """Add one pair of blocks to the table, and its mirror image if it stands for that too."""
    from .kernel import spread

    both = vertices.source_energies, vertices.target_energies
    for mirror, (sources, targets) in enumerate([both, both[::-1]][: 1 + pair.mirrored]):
        sources = sources[sources <= e_cut + 1e-9]
        octave, shares = octave_weights(sources, e_cut, len(table))
        spread(vertices._parts, bool(mirror), sources, targets, octave, pair.copies * shares, edges, table)


def pair_sums(table: Array, candidates: Array, e_cut: float, edges: Array) -> PairSums:
    """Turn the kernel's table of powers into weights on the resonance nodes."""
    powers = table.reshape(*table.shape[:3], ORDER, 4, 2).transpose(0, 2, 4, 5, 1, 3)
    weights = (powers.reshape(-1, ORDER) @ POWERS_TO_WEIGHTS).reshape(*powers.shape[:4], -1)
    outputs = [0, 1, 3] if weights[:, :, 3].any() else [0, 1]
    thermal = np.ascontiguousarray(weights[:, :, outputs])
    return PairSums(e_cut, panel_nodes(edges), thermal, weights[:, :, 2].copy(), candidates)


def pair_terms(sums: PairSums, split: Split, g: float, kt: float, n0: float) -> Terms:
    """Return the sums at one temperature, with each source weighted by its share."""
    nodes = octave_nodes(sums.e_cut, len(sums.thermal))
    kept = 1 - split.share(nodes)
    vacuum = np.tensordot(kept, sums.vacuum, 2)
    residues = np.zeros((3, *vacuum.shape))
    residues[: sums.thermal.shape[2]] = np.tensordot(kept * (occupation(nodes, kt, n0) + 0.5), sums.thermal, 2)
    residues[0] += 2 * g * vacuum
    residues[1] += vacuum
    return Terms(np.zeros((3, 2)), sums.resonances, residues)
