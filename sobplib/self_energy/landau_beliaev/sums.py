"""The Landau and Beliaev sums S[O, X](z) = sum over k, l of O sigma_k X/(z + eps_l - eps_k).

One pass over the pairs gives `PairSums`, which holds neither a temperature nor a frequency.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

import numpy as np

from ...basis.labels import AnyBlock, BlockPair
from ...bogoliubov.quasiparticles import Block
from ...equilibrium.split import Split
from ...equilibrium.waves import occupation
from ...numerics.arrays import Array
from ...numerics.interpolation import ORDER, POWERS_TO_WEIGHTS, octave_nodes, octave_weights, panel_nodes
from ...numerics.poles import Poles, PoleSum, Sums
from ..terms import Terms, vacuum_outputs
from .core import Core, Coupling
from .processes import REACH, candidate_processes
from .vertices import Vertices, compute_vertices


@dataclass(frozen=True, eq=False)
class PairSums:
    """The weights of all pairs, on nodes in the source's energy and in the resonance.

    ``thermal`` is ``[octave, energy node, output, input, resonance]`` and counts N_l + 1/2 times.
    Its outputs are h, M and, in the condensate's block, I; its inputs are h and P. ``vacuum`` is the same
    for the output Z, without the axis of outputs. ``constants[octave, energy node]`` is what turned vertices add to
    N_0 Sigma, and counts N_l + 1/2 times too.
    """

    e_cut: float
    resonances: Array
    thermal: Array
    vacuum: Array
    constants: Array
    candidates: Array

    def __sub__(self, other: PairSums) -> PairSums:
        names = "thermal", "vacuum", "constants"
        return replace(self, **{name: getattr(self, name) - getattr(other, name) for name in names})

    @cached_property
    def _on_grids(self) -> Sums:
        """What every split of these sums shares."""
        return {}

    @cached_property
    def _by_node(self) -> Array:
        """``thermal`` in double precision, with one axis for the nodes."""
        return self.thermal.reshape(-1, *self.thermal.shape[2:]).astype(float)


def sum_pairs(
    coupling: Coupling,
    pairs: Iterable[BlockPair],
    block: Callable[[AnyBlock], Block],
    e_cut: float,
    octaves: int,
    edges: Array,
) -> tuple[Array, Array, list[Array]]:
    """Return the kernel's table for these pairs of blocks, their constants, and their candidate processes.

    ``block`` gives the modes up to the targets' cutoff. Tables of different pairs add.
    """

    @lru_cache(maxsize=1)  # enough along a chain
    def core(label: AnyBlock) -> Core | None:
        modes = block(label)
        return coupling.core(modes) if modes.energies.size else None

    centre = coupling.drive.mode.energy
    unit = coupling.drive.condensate.trap.middle
    table = empty_table(octaves, edges)
    constants = np.zeros((octaves, ORDER))
    candidates = []
    for pair in pairs:
        if (source := core(pair.source.unsigned)) and (target := core(pair.target)):
            vertices = compute_vertices(coupling, source, target)
            add_pair(table, constants, pair, vertices, e_cut, edges)
            candidates.append(candidate_processes(vertices, pair, centre, REACH * unit, e_cut))
            del vertices
    return table, constants, candidates


def empty_table(octaves: int, edges: Array) -> Array:
    """Return the kernel's table, before any pair."""
    from .kernel import CHANNELS  # numba takes a while to load

    return np.zeros((octaves, len(edges) - 1, ORDER, ORDER * CHANNELS), np.float32)


def add_pair(table: Array, constants: Array, pair: BlockPair, vertices: Vertices, e_cut: float, edges: Array) -> None:
    """Add one pair of blocks to the table and the constants, and its mirror image if it stands for that too."""
    from .kernel import spread

    both = vertices.source_energies, vertices.target_energies
    for mirror, (sources, targets) in enumerate([both, both[::-1]][: 1 + pair.mirrored]):
        sources = sources[sources <= e_cut + 1e-9]
        octave, shares = octave_weights(sources, e_cut, len(table))
        spread(vertices._parts, bool(mirror), sources, targets, octave, pair.copies * shares, edges, table)
        np.add.at(constants, octave, pair.copies * shares * vertices._constants[mirror][: len(sources), None])


def pair_sums(table: Array, constants: Array, candidates: Array, e_cut: float, edges: Array) -> PairSums:
    """Turn the kernel's table of powers into weights on the resonance nodes."""
    powers = table.reshape(*table.shape[:3], ORDER, 4, 2).transpose(0, 2, 4, 5, 1, 3)
    weights = (powers.reshape(-1, ORDER) @ POWERS_TO_WEIGHTS).astype(np.float32).reshape(*powers.shape[:4], -1)
    outputs = [0, 1, 3] if weights[:, :, 3].any() else [0, 1]
    thermal = np.ascontiguousarray(weights[:, :, outputs])
    return PairSums(e_cut, panel_nodes(edges), thermal, weights[:, :, 2].copy(), constants, candidates)


class PairPart:
    """The part of Sigma from the pairs, with each source weighted by its share below the ``split``."""

    def __init__(self, sums: PairSums, split: Split, g: float, n0: float) -> None:
        self._nodes = octave_nodes(sums.e_cut, len(sums.thermal))
        self._n0 = n0
        self._kept = 1 - split.share(self._nodes)
        self._constants = sums.constants
        vacuum = vacuum_outputs(np.tensordot(self._kept, sums.vacuum, 2), g)
        self._poles = Poles(sums.resonances, vacuum, sums._by_node, sums._on_grids)

    def at(self, kt: float) -> Terms:
        """Return the terms at one temperature."""
        weights = self._kept * (occupation(self._nodes, kt, self._n0) + 0.5)
        constants = np.zeros((3, 2))
        constants[0, 0] = np.sum(weights * self._constants)
        return Terms(constants, (PoleSum(self._poles, weights.ravel()),))
