"""The long stages of one plan: this joins the physics to the cache and the threads."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any, TypeVar

import numpy as np

from ..machine import in_lanes, one_blas_thread
from ..physics.cloud import CloudSums, cloud_sums, sum_fields
from ..physics.condensate import Condensate, UnstableError, solve_condensate
from ..physics.drive import Drive
from ..physics.interpolation import octave_count, resonance_edges
from ..physics.oscillator import Array
from ..physics.pairs.sums import PairSums, pair_sums, sum_pairs
from ..physics.pairs.vertices import BlockPair, block_pairs
from ..physics.quasiparticles import Block, Mode, highest_m, solve_block
from ..store.cache import Cache
from .planning import Plan, collapse_error, make_drive

T = TypeVar("T")


class Stages:
    """What holds neither a temperature nor a frequency. Each is computed when first needed, and kept.

    ``earlier`` hands over the stages of another plan, of which those that still hold are reused.
    """

    def __init__(self, plan: Plan, earlier: Stages | None = None) -> None:
        self.plan = plan
        self._cache: Cache = earlier._cache if earlier else Cache()
        self._trap = (plan.units.kappa, plan.units.g, plan.limit, plan.reach)
        self._kept: dict[Any, Any] = {}
        self._inherited: dict[Any, Any] = earlier._kept if earlier else {}

    @one_blas_thread()
    def _stage(self, kind: type[T], inputs: tuple[Any, ...], compute: Callable[[], T]) -> T:
        key = (kind.__name__, *self._trap, *inputs)
        if key not in self._kept:
            try:
                self._kept[key] = self._inherited.get(key) or self._cache.fetch(kind, key, compute)
            except UnstableError:
                raise collapse_error(self.plan.parameters, self.plan.units) from None
            if kind is not Condensate:
                self._cache.prune()
        return self._kept[key]

    @cached_property
    def condensate(self) -> Condensate:
        """The ground state."""
        return self._stage(Condensate, (), lambda: solve_condensate(*self._trap[:3], self.plan.preview))

    def _whole_block(self, m: int, parity: int) -> Block:
        """Return a block without keeping it, so that the modes stream through the cache."""
        condensate, key = self.condensate, ("Block", *self._trap, abs(m), parity)
        return self._cache.fetch(Block, key, lambda: solve_block(condensate, m, parity, self.plan.reach))

    @one_blas_thread()
    def block(self, m: int, parity: int) -> Block:
        """Return the modes with this |m| and z-parity, up to e_cut + e_margin."""
        return self._whole_block(m, parity).below(self.plan.e_cut + self.plan.e_margin)

    @property
    def highest_m(self) -> int:
        """A bound on |m|: every block above it is empty."""
        return highest_m(self.condensate, self.plan.e_cut + self.plan.e_margin)

    @cached_property
    def ground_block(self) -> Block:
        """Block (0, 0)."""
        return self.block(0, 0)

    @cached_property
    def driven_block(self) -> Block:
        """The block of the driven mode."""
        return self.block(*self.plan.parameters.mode[:2])

    @cached_property
    def mode(self) -> Mode:
        """The driven mode."""
        label = self.plan.parameters.mode
        return replace(self.driven_block.mode(label[2]), label=label)

    @cached_property
    @one_blas_thread()
    def drive(self) -> Drive:
        """The drive, acting on the mode."""
        return make_drive(self.plan.parameters, self.plan.units, self.condensate, self.driven_block, self.mode)

    @cached_property
    def octaves(self) -> int:
        """How many octaves of energy the modes below the cutoff fill."""
        lowest = min(self.block(m, 0).energies.min(initial=1.0) for m in (0, 2))
        # The dipole modes lie at 1 and kappa; only those of blocks (0, 0) and (2, 0) can sink further.
        return octave_count(self.plan.e_cut, 0.99 * min(lowest, self.plan.units.kappa))

    def _sum_cloud(self) -> CloudSums:
        condensate, octaves, plan = self.condensate, self.octaves, self.plan

        def work(lane: Sequence[tuple[int, int]]) -> Array:
            return sum_fields(condensate, (self._whole_block(*label) for label in lane), plan.e_cut, octaves)

        labels = [(m, parity) for m in range(highest_m(condensate, plan.e_cut) + 1) for parity in (0, 1)]
        fields = sum(in_lanes(work, labels, plan.lanes, plan.workers, "modes"), np.zeros(()))
        return cloud_sums(condensate, fields, plan.e_cut)

    @cached_property
    def cloud_sums(self) -> CloudSums:
        """The sums over single modes."""
        return self._stage(CloudSums, (self.plan.e_cut,), self._sum_cloud)

    def _sum_pairs(self) -> PairSums:
        condensate, drive, octaves, plan = self.condensate, self.drive, self.octaves, self.plan
        top = plan.e_cut + plan.e_margin
        edges = resonance_edges(self.mode.energy, plan.finest_gamma, plan.e_cut + top + 1)

        def with_blocks(pair: BlockPair) -> tuple[BlockPair, Block, Block]:
            source = self._whole_block(*pair.source).below(top)
            same = (source.m, source.parity) == pair.target
            return pair, source, source if same else self._whole_block(*pair.target).below(top)

        def work(lane: Sequence[BlockPair]) -> tuple[Array, Array]:
            return sum_pairs(condensate, drive, map(with_blocks, lane), plan.e_cut, octaves, edges)

        pairs = block_pairs(self.mode.basis.m, self.mode.basis.parity, self.highest_m)
        lanes = in_lanes(work, pairs, plan.lanes, plan.workers, "pairs")
        table, candidates = next(lanes)
        for more, further in lanes:
            table += more
            candidates = np.concatenate([candidates, further])
        return pair_sums(table, candidates, plan.e_cut, edges)

    @cached_property
    def pair_sums(self) -> PairSums:
        """The sums over pairs of modes."""
        (m, parity, n), drive, plan = self.mode.label, self.drive, self.plan
        inputs = (plan.e_cut, plan.e_margin, abs(m), parity, n, drive.powers, drive.sharpness, plan.finest_gamma)
        return self._stage(PairSums, inputs, self._sum_pairs)
