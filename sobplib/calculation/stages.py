"""The long stages of one plan: this joins the physics to the cache and the threads."""

from __future__ import annotations

import math
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache, partial
from typing import Any, TypeVar

import numpy as np

from ..basis.labels import AnyBlock, BlockPair
from ..bogoliubov.condensate import Condensate, UnstableError, ground_state
from ..bogoliubov.drive import Drive
from ..bogoliubov.lowest_modes import Survey, collapse_error, find_mode, make_drive
from ..bogoliubov.quasiparticles import Block, Mode, highest_m, solve_block
from ..equilibrium.cloud import CloudSums, no_modes, sum_fields
from ..io.cache import Cache
from ..numerics.arrays import Array, lock_fields
from ..numerics.interpolation import ORDER, octave_count, resonance_edges
from ..numerics.machine import in_runs, in_threads, numerics
from ..parameters import Parameters
from ..response.error_bars import Weights
from ..self_energy.collisions.contour import Contour
from ..self_energy.collisions.spectra import Spectra, Spectrometer
from ..self_energy.fields import Fields
from ..self_energy.landau_beliaev.core import Coupling
from ..self_energy.landau_beliaev.sums import PairSums, empty_table, pair_sums, sum_pairs
from ..self_energy.mode_fields import mode_fields
from ..self_energy.orbits.correlator import Correlator
from ..self_energy.orbits.sampling import BATCHES, plan_sampling
from ..self_energy.orbits.sums import OrbitSums, orbit_sums
from ..trap.units import Units
from .methods import Method
from .sizing import (
    SLOW_BLOCK,
    CollisionBudget,
    Cutoffs,
    OrbitBudget,
    Scales,
    block_bytes,
    held_bytes,
    workers_within_limit,
)

T = TypeVar("T")
_TURNED_REACH = 4.0  # in lambda_0: turning is summed to between half of this and all of it
_MOST_RUNS = 32  # of pairs of blocks; a run reads each of its blocks once


@dataclass(frozen=True)
class Plan(Cutoffs):
    """One request with everything decided, at one condensate number. Energies are in hbar omega_r."""

    parameters: Parameters
    units: Units
    survey: Survey
    method: Method
    scales: Scales
    n0: float
    gamma: float
    t_drive: float
    t_obs: float
    finest_gamma: float
    window: float
    orbits: OrbitBudget
    collisions: CollisionBudget | None
    lanes: int
    workers: int
    notes: tuple[str, ...]

    @property
    def weights(self) -> Weights:
        """How much of the evidence counts as the method's own error."""
        return self.method.weights(self.scales, self)


@lru_cache(maxsize=1)
def _latest_blocks(*_: Hashable) -> dict[Any, Block]:
    """Return the place for one trap's blocks, and drop those of the trap before."""
    return {}


class Stages:
    """What holds neither a temperature nor a frequency. Each is computed when first needed, and kept.

    ``earlier`` hands over the stages of another plan, of which those that still hold are reused.
    """

    def __init__(self, plan: Plan, earlier: Stages | None = None) -> None:
        self.plan = plan
        self._cache: Cache = earlier._cache if earlier else Cache()
        self.symmetry = plan.scales.symmetry
        self._key = (self.symmetry, plan.units.g, plan.limit, plan.reach)
        self._kept: dict[Any, Any] = {}
        self._inherited: dict[Any, Any] = earlier._kept if earlier else {}

    @numerics()
    def _stage(self, kind: type[T], inputs: tuple[Any, ...], compute: Callable[[], T], **known: Any) -> T:
        key = (kind.__name__, *self._key, *inputs)
        if key not in self._kept:
            try:
                self._kept[key] = self._inherited.get(key) or self._cache.fetch(kind, key, compute, **known)
            except UnstableError:
                raise collapse_error(self.plan.parameters, self.plan.units) from None
            if kind is not Condensate:
                self._cache.prune()
        return self._kept[key]

    @cached_property
    def condensate(self) -> Condensate:
        """The ground state."""
        solve = partial(ground_state, *self._key[:3], self.plan.survey.condensate)
        return self._stage(Condensate, (), solve, symmetry=self.symmetry)

    def _whole_block(self, label: AnyBlock) -> Block:
        """Return a block. Those of a large trap stream through the cache; those of a small one stay in memory."""
        condensate = self.condensate
        plan = self.plan
        key = ("Block", *self._key, *label.unsigned)
        solve = partial(solve_block, condensate, label, plan.reach)
        driven = plan.survey.mode.label.block
        # Every later run reads the ground block and the driven one.
        is_slow = label.unsigned in (self.symmetry.ground, driven.unsigned) and condensate.basis.size > SLOW_BLOCK
        if is_slow or not held_bytes(self.symmetry, plan.limit):
            return self._cache.fetch(Block, key, solve, _basis=self.symmetry.basis(plan.limit, label))
        blocks = _latest_blocks(self._cache.folder, self._key)
        return blocks[key] if key in blocks else blocks.setdefault(key, solve())

    @numerics()
    def block(self, label: AnyBlock) -> Block:
        """Return the modes of a block, up to e_cut + e_margin."""
        return self._whole_block(label).below(self.plan.e_cut + self.plan.e_margin)

    @property
    def highest_m(self) -> int:
        """A bound on |m|: every block above it is empty."""
        return highest_m(self.condensate, self.plan.e_cut + self.plan.e_margin)

    @cached_property
    def ground_block(self) -> Block:
        """The condensate's block."""
        return self.block(self.symmetry.ground)

    @cached_property
    def driven_block(self) -> Block:
        """The block of the driven mode."""
        return self.block(self.plan.survey.mode.label.block)

    @cached_property
    @numerics()
    def found(self) -> Survey:
        """The survey again, in the basis of the sums."""
        found = find_mode(self.plan.survey.frame, self.condensate, self.driven_block, self.plan.parameters.mode)
        lock_fields(found.mode)
        return found

    @property
    def mode(self) -> Mode:
        """The driven mode."""
        return self.found.mode

    @cached_property
    @numerics()
    def drive(self) -> Drive:
        """The drive, acting on the mode."""
        return make_drive(self.plan.parameters, self.plan.units, self.found)

    @cached_property
    @numerics()
    def octaves(self) -> int:
        """How many octaves of energy the modes below the cutoff fill."""
        dipole = self.condensate.trap.softest
        sunk = in_threads(
            lambda x: self._whole_block(x).energies[:1], self.symmetry.softened, self.plan.workers, "modes"
        )
        return octave_count(self.plan.e_cut, 0.99 * np.concatenate([*sunk]).min(initial=dipole))

    def _sum_cloud(self) -> CloudSums:
        condensate = self.condensate
        octaves = self.octaves
        plan = self.plan

        def work(lane: Sequence[AnyBlock]) -> Array:
            return sum_fields(condensate, (self._whole_block(label) for label in lane), plan.e_cut, octaves)

        labels = self.symmetry.blocks(highest_m(condensate, plan.e_cut))
        lanes = [labels[lane :: plan.lanes] for lane in range(min(plan.lanes, len(labels)))]
        fields = sum(in_threads(work, lanes, plan.workers, "modes"), np.zeros(()))
        return CloudSums(plan.e_cut, fields.astype(np.float32))

    @cached_property
    def cloud_sums(self) -> CloudSums:
        """The sums over single modes."""
        return self._stage(CloudSums, (self.plan.e_cut,), self._sum_cloud)

    def _sum_pairs(self, e_cut: float, turned: bool) -> PairSums:
        condensate = self.condensate
        plan = self.plan
        coupling = Coupling(self.drive, turned=turned)
        top = e_cut + plan.e_margin
        octaves = max(self.octaves - round(math.log2(plan.e_cut / e_cut)), 1)
        edges = resonance_edges(self.mode.energy, plan.finest_gamma, e_cut + top + plan.scales.unit, plan.window)

        def work(run: Sequence[BlockPair]) -> tuple[Array, Array, list[Array]]:
            return sum_pairs(coupling, run, lambda x: self._whole_block(x).below(top), e_cut, octaves, edges)

        pairs = self.symmetry.pairs(self.mode.label.block, highest_m(condensate, e_cut), highest_m(condensate, top))
        costs = [self.symmetry.basis(plan.limit, pair.target).size ** 2.5 for pair in pairs]
        runs = in_runs(pairs, costs, min(plan.lanes, _MOST_RUNS))
        table = empty_table(octaves, edges).astype(float)
        constants = np.zeros((octaves, ORDER))
        candidates = [np.empty((0, 2 * len(self.mode.label) + 4))]
        for more, their_constants, their_candidates in in_threads(work, runs, plan.workers, "pairs"):
            table += more
            constants += their_constants
            candidates += their_candidates
        return pair_sums(table, constants, np.concatenate(candidates), e_cut, edges)

    @property
    def _driven(self) -> tuple[Any, ...]:
        """What tells one mode and drive from another in the cache."""
        return *self.mode.label.block.unsigned, self.mode.label.n, self.drive.powers, self.drive.sharpness

    @property
    def _pair_inputs(self) -> tuple[Any, ...]:
        plan = self.plan
        return plan.e_cut, plan.e_margin, *self._driven, plan.finest_gamma, round(plan.window, 9)

    @cached_property
    def pair_sums(self) -> PairSums:
        """The sums over pairs of modes, with the method's vertices."""
        turned = self.plan.method.is_turned
        return self._stage(PairSums, (*self._pair_inputs, turned), partial(self._sum_pairs, self.plan.e_cut, turned))

    @cached_property
    def turning(self) -> PairSums:
        """What turning the vertices changes in the sums. Only low modes have much of v, so this takes those alone."""
        e_cut = self.plan.e_cut
        while e_cut > _TURNED_REACH * max(self.condensate.lambda_0, 2 * self.plan.scales.spacing, self.mode.energy):
            e_cut /= 2

        def compute() -> PairSums:
            return self._sum_pairs(e_cut, turned=True) - self._sum_pairs(e_cut, turned=False)

        return self._stage(PairSums, (*self._pair_inputs, "turning"), compute)

    @cached_property
    @numerics()
    def fields(self) -> Fields:
        """What the mode does to a quasiparticle at each point."""
        return mode_fields(self.drive)

    @cached_property
    def orbit_sums(self) -> OrbitSums:
        """The correlations along the orbits. With collisions they reach down to where those begin."""
        plan = self.plan
        budget = self.plan.orbits
        lowest = plan.collisions.e_cut if plan.collisions else plan.e_cut
        window = budget.window
        settings = lowest, plan.n0, budget.finest_gamma, plan.parameters.seed, budget.steps

        def compute() -> OrbitSums:
            fields = self.fields
            sampling = plan_sampling(fields, *settings)
            correlator = Correlator(fields, sampling, window)
            octaves = len(sampling.counts)
            tasks = [(octave, batch) for octave in range(octaves) for batch in range(BATCHES)]
            batches = in_threads(lambda task: correlator.batch(*task), tasks, plan.workers, "orbits")
            table = np.stack(list(batches))
            table = table.reshape(octaves, -1, *table.shape[1:])
            return orbit_sums(fields, sampling.top, plan.e_cut, correlator.resonances, table)

        return self._stage(OrbitSums, (*settings, plan.e_cut, *self._driven, round(window, 9)), compute)

    def spectra(self, budget: CollisionBudget, contour: Contour) -> Spectra:
        """Return the correlations of the collisions' trial functions."""
        plan = self.plan
        settings = budget.e_cut, plan.n0, plan.parameters.seed, budget.count

        def compute() -> Spectra:
            spectrometer = Spectrometer(self.fields, contour, *settings)
            shells = in_threads(spectrometer.shell, range(len(spectrometer.energies)), plan.workers, "collisions")
            return spectrometer.spectra(np.stack(list(shells)))

        return self._stage(Spectra, (*settings, *self._driven, contour.gamma, round(contour.window, 9)), compute)


class SurveyStages(Stages):
    """The stages of a method that sums over no modes, and so needs only those of the survey."""

    def block(self, label: AnyBlock) -> Block:
        """Return the modes of a block, if a whole block fits into the memory."""
        symmetry = self.symmetry
        limit = self.plan.limit
        workers_within_limit(*block_bytes(symmetry, limit), symmetry.block_size(limit), "do without whole blocks")
        return super().block(label)

    @cached_property
    def condensate(self) -> Condensate:
        """The ground state."""
        return self.plan.survey.condensate

    @cached_property
    def driven_block(self) -> Block:
        """The lowest modes of the driven block."""
        return self.plan.survey.block

    @cached_property
    def ground_block(self) -> Block:
        """The condensate's block, without any mode."""
        basis = self.condensate.basis
        return Block._of(basis, np.zeros(0), *np.zeros((2, basis.size, 0)))

    @cached_property
    def cloud_sums(self) -> CloudSums:
        """Empty sums."""
        return no_modes(self.condensate, self.plan.e_cut)
