"""The calculation for one condensate, in the order of the theory: its modes, the sums over them, and the response."""

from __future__ import annotations

import math
from collections.abc import Callable, Hashable, Sequence
from dataclasses import replace
from functools import cached_property, lru_cache, partial
from typing import Any, TypeVar

import numpy as np

from ..basis.labels import AnyBlock
from ..bogoliubov.condensate import Condensate, UnstableError, ground_state
from ..bogoliubov.drive import Drive
from ..bogoliubov.lowest_modes import LowestModes, collapse_error, make_drive, pick_mode
from ..bogoliubov.quasiparticles import Block, Mode, solve_block
from ..equilibrium.cloud import AtomNumber, Cloud, CloudSums, count_atoms, equilibrium_cloud, no_modes, sum_cloud
from ..equilibrium.split import Split
from ..errors import InputError
from ..io.cache import Cache
from ..numerics.arrays import lock_fields, read_only
from ..numerics.interpolation import octave_count, resonance_edges
from ..numerics.machine import numerics, workers_within_limit
from ..parameters import Parameters
from ..response.convergence import Variants
from ..response.resolvent import ModeResponse, Projection, Response
from ..self_energy.collisions.contour import Contour
from ..self_energy.collisions.integrals import Collider
from ..self_energy.collisions.part import CollisionPart
from ..self_energy.collisions.spectra import Spectra, Spectrometer
from ..self_energy.fields import Fields, mode_fields
from ..self_energy.landau_beliaev.core import Coupling
from ..self_energy.landau_beliaev.sums import PairPart, PairSums, sum_pairs
from ..self_energy.orbits.sampling import plan_sampling
from ..self_energy.orbits.sums import OrbitPart, OrbitSums, scatter_weights, sum_orbits
from ..self_energy.static import StaticPart, Statics
from ..self_energy.terms import Part, Terms, no_constants
from .budgets import held_bytes
from .plan import Plan, make_plan

T = TypeVar("T")
_SLOW_BLOCK = 600  # states, above which a block that every run reads is worth its place in the cache
_TURNED_REACH = 4.0  # in lambda_0: turning is summed to between half of this and all of it


@lru_cache(maxsize=1)
def _latest_blocks(*_: Hashable) -> dict[Any, Block]:
    """Return the place for one trap's blocks, and drop those of the trap before."""
    return {}


class Stages:
    """One plan at work. Each stage is computed when it is first needed, and kept.

    The stages of an ``earlier`` calculation are reused if they have the same inputs.
    """

    def __init__(self, plan: Plan, earlier: Stages | None = None) -> None:
        self.plan = plan
        self.split = Split(plan.e_cut, plan.method.smooth)
        self._with_tail = self.split.smooth or plan.parameters.semiclassical
        self._symmetry = plan.scales.symmetry
        self._gas = (self._symmetry, plan.units.g, plan.limit, plan.reach)  # the inputs of every stage
        self._cache: Cache = earlier._cache if earlier else Cache()
        self._kept: dict[Any, Any] = {}
        self._inherited: dict[Any, Any] = earlier._kept if earlier else {}
        self._asked_for: set[float] = set()  # the kT of all rows so far

    def _keep(self, kind: Any, inputs: tuple[Any, ...], compute: Callable[[], T]) -> T:
        """Return a stage that stays in memory, for this calculation and for the next that is derived from it."""
        key = (kind, *self._gas, *inputs)
        if key not in self._kept:
            self._kept[key] = self._inherited.get(key) or numerics()(compute)()
        return self._kept[key]

    def _store(self, kind: type[T], inputs: tuple[Any, ...], compute: Callable[[], T], **known: Any) -> T:
        """Return a long stage, which also goes into the cache."""
        try:
            stage = self._keep(kind, inputs, partial(self._cache.fetch, kind, (*self._gas, *inputs), compute, **known))
        except UnstableError:
            raise collapse_error(self.plan.parameters, self.plan.units) from None
        if kind is not Condensate:
            self._cache.prune()
        return stage

    # The condensate and its modes

    @cached_property
    def condensate(self) -> Condensate:
        """The ground state."""
        solve = partial(ground_state, self._symmetry, self.plan.units.g, self.plan.limit, self.plan.lowest.condensate)
        return self._store(Condensate, (), solve, symmetry=self._symmetry)

    def _whole_block(self, label: AnyBlock) -> Block:
        """Return a block. Those of a large trap stream through the cache; those of a small one stay in memory."""
        plan = self.plan
        label = label.unsigned
        solve = partial(solve_block, self.condensate, label, plan.reach)
        is_always_read = label in (self._symmetry.ground, plan.lowest.frame.block.unsigned)
        if (is_always_read and self.condensate.basis.size > _SLOW_BLOCK) or not held_bytes(self._symmetry, plan.limit):
            return self._cache.fetch(Block, (*self._gas, *label), solve, basis=self._symmetry.basis(plan.limit, label))
        blocks = _latest_blocks(self._cache.folder, self._gas)
        return blocks[label] if label in blocks else blocks.setdefault(label, solve())

    @numerics()
    def block(self, label: AnyBlock) -> Block:
        """Return the modes of a block, up to e_cut + e_margin."""
        return self._whole_block(label).below(self.plan.e_cut + self.plan.e_margin)

    @cached_property
    def ground_block(self) -> Block:
        """The condensate's block."""
        return self.block(self._symmetry.ground)

    @cached_property
    def driven_block(self) -> Block:
        """The block of the driven mode."""
        return self.block(self.plan.lowest.frame.block)

    @cached_property
    @numerics()
    def lowest(self) -> LowestModes:
        """The plan's lowest modes again, in the basis of the sums."""
        lowest = pick_mode(self.plan.lowest.frame, self.condensate, self.driven_block, self.plan.parameters.mode)
        lock_fields(lowest.mode)
        return lowest

    @property
    def mode(self) -> Mode:
        """The driven mode."""
        return self.lowest.mode

    @cached_property
    @numerics()
    def drive(self) -> Drive:
        """The drive, acting on the mode."""
        return make_drive(self.plan.parameters, self.plan.units, self.lowest)

    @property
    def _driven(self) -> tuple[Any, ...]:
        """What tells one mode and drive from another."""
        return *self.mode.label.block.unsigned, self.mode.label.n, *self.drive.terms.items(), self.drive.sharpness

    # The sums, which hold neither a temperature nor a frequency

    @cached_property
    @numerics()
    def octaves(self) -> int:
        """How many octaves of energy the modes below the cutoff fill."""
        sunk = self.plan.threads.map(lambda x: self._whole_block(x).energies[:1], self._symmetry.softened, "modes")
        return octave_count(self.plan.e_cut, 0.99 * np.concatenate([*sunk]).min(initial=self._symmetry.trap.softest))

    @cached_property
    def cloud_sums(self) -> CloudSums:
        """The sums over single modes."""
        plan = self.plan
        return self._store(
            CloudSums,
            (plan.e_cut,),
            lambda: sum_cloud(self.condensate, self._whole_block, plan.e_cut, self.octaves, plan.threads),
        )

    def _sum_pairs(self, e_cut: float, turned: bool) -> PairSums:
        plan = self.plan
        top = e_cut + plan.e_margin
        octaves = max(self.octaves - round(math.log2(plan.e_cut / e_cut)), 1)
        edges = resonance_edges(self.mode.energy, plan.finest_gamma, e_cut + top + plan.scales.unit, plan.window)
        return sum_pairs(
            Coupling(self.drive, turned=turned), self._whole_block, e_cut, top, octaves, edges, plan.threads
        )

    @property
    def _pair_inputs(self) -> tuple[Any, ...]:
        plan = self.plan
        return plan.e_cut, plan.e_margin, *self._driven, plan.finest_gamma, round(plan.window, 9)

    @cached_property
    def pair_sums(self) -> PairSums:
        """The sums over pairs of modes, with the method's vertices."""
        turned = self.plan.method.is_turned
        return self._store(PairSums, (*self._pair_inputs, turned), partial(self._sum_pairs, self.plan.e_cut, turned))

    @cached_property
    def turning(self) -> PairSums:
        """What turning the vertices changes in the sums. Only low modes have much of v, so this takes those alone."""
        e_cut = self.plan.e_cut
        while e_cut > _TURNED_REACH * max(self.condensate.lambda_0, 2 * self.plan.scales.spacing, self.mode.energy):
            e_cut /= 2
        inputs = *self._pair_inputs, "turning"
        return self._store(PairSums, inputs, lambda: self._sum_pairs(e_cut, True) - self._sum_pairs(e_cut, False))

    @cached_property
    @numerics()
    def fields(self) -> Fields:
        """What the mode does to a quasiparticle at each point."""
        return mode_fields(self.drive)

    @property
    def _orbit_inputs(self) -> tuple[Any, ...]:
        plan = self.plan
        budget = replace(plan.orbits, window=round(plan.orbits.window, 9))
        return (plan.collisions or plan).e_cut, plan.e_cut, plan.n0, plan.parameters.seed, budget, *self._driven

    @cached_property
    def orbit_sums(self) -> OrbitSums:
        """The correlations along the orbits. With collisions they reach down to where those begin."""
        plan = self.plan
        budget = plan.orbits

        def follow() -> OrbitSums:
            lowest = (plan.collisions or plan).e_cut
            sampling = plan_sampling(
                self.fields, lowest, plan.n0, budget.finest_gamma, plan.parameters.seed, budget.steps
            )
            return sum_orbits(self.fields, sampling, plan.e_cut, budget.window, plan.threads)

        return self._store(OrbitSums, self._orbit_inputs, follow)

    # The parts of the self-energy

    @cached_property
    def _statics(self) -> Statics:
        plan = self.plan

        def project() -> Statics:
            driven = self.driven_block.below(plan.e_cut if plan.method.has_modes else 0)
            return Statics(self.drive, self.cloud_sums, self.ground_block.below(plan.e_cut), driven, plan.n0)

        return self._keep(Statics, (plan.method.has_modes, plan.e_cut, plan.n0, *self._driven), project)

    @cached_property
    def _collisions(self) -> CollisionPart | None:
        plan = self.plan
        if not (budget := plan.collisions):
            return None
        contour = Contour(self.mode.energy, plan.orbits.finest_gamma, plan.window)
        settings = budget.e_cut, plan.n0, plan.parameters.seed, budget.count
        inputs = *settings, *self._driven, contour.gamma, round(contour.window, 9)

        def prepare() -> CollisionPart:
            spectra = self._store(
                Spectra, inputs, lambda: Spectrometer(self.fields, contour, *settings).spectra(plan.threads)
            )
            collider = Collider(self.fields, plan.parameters.seed, budget.sample)
            mapper = partial(plan.threads.map, name="collisions")
            return CollisionPart(
                spectra, self.orbit_sums, Split(budget.e_cut, True), collider, contour, mapper, plan.n0
            )

        return self._keep(CollisionPart, (*inputs, budget.sample, *self._orbit_inputs), prepare)

    def _pairs(self, sums: PairSums, split: Split) -> Part:
        return self._keep(
            PairPart, (sums, split, self.plan.n0), lambda: PairPart(sums, split, self.plan.units.g, self.plan.n0)
        )

    def _orbits(self, split: Split) -> Part:
        sums = self.orbit_sums
        return self._keep(OrbitPart, (sums, split), lambda: OrbitPart(sums, split, self.plan.units.g, self.plan.n0))

    def _parts(self, split: Split) -> list[Part]:
        """Return the parts of a cloud without collisions: summed modes below the ``split``, and orbits above it."""
        parts: list[Part] = []
        if self.plan.method.has_modes:
            parts.append(StaticPart(self._statics, split, with_tail=self._with_tail and not split.smooth))
            parts.append(self._pairs(self.pair_sums, split))
        if split.smooth:
            parts.append(self._orbits(split))
        return parts

    # The gas at one temperature

    @cached_property
    def atom_number(self) -> AtomNumber:
        """The count of the cloud's atoms."""
        return count_atoms(self.condensate, self.cloud_sums, self.split)

    def cloud(self, kt: float) -> Cloud:
        """Return the cloud at ``kt``."""
        stages = self.condensate, self.cloud_sums, self.atom_number, self.ground_block
        return equilibrium_cloud(*stages, self.split, kt, self.plan.n0, self._with_tail)

    def check(self, kt: float) -> None:
        """Refuse collisions in a cloud that is hotter than a sharp cutoff. Its line would have a false notch."""
        if self.plan.collisions and not self.split.smooth and kt > self.plan.e_cut:
            raise InputError(
                f"method quantum cannot add collisions at {kt * self.plan.units.energy_nk:.4g} nK, because its sums "
                f"stop at e_cut = {self.plan.e_cut:g}, below kT = {kt:.3g}; take method hybrid, raise e_cut, "
                "or set collisions to false"
            )

    def prepare(self) -> None:
        """Run all the long stages that a row of results needs."""
        _ = self.atom_number, self._parts(self.split), self.orbit_sums, self._collisions
        if not self.plan.method.is_turned:
            _ = self.turning

    def is_scan(self, thermal_energies: Sequence[float]) -> bool:
        """Tell whether rows at these and at all earlier temperatures are quicker with interpolated collisions."""
        self._asked_for.update(thermal_energies)
        return bool(self._collisions and self._collisions.is_scan(self._asked_for))

    @cached_property
    def _projection(self) -> Projection | None:
        if not self.plan.method.has_modes:
            return None
        grid = self.condensate.grid
        norm = grid.integrate((self.condensate.phi * grid.field(self.mode.basis, self.mode.s)) ** 2)
        return Projection(norm, float(self.condensate.overlap(self.mode.basis, self.mode.s)))

    def mode_response(
        self, kt: float, with_shifts: bool = True, dilution: float = 1.0, factor: float = 1.0, is_scan: bool = False
    ) -> ModeResponse:
        """Return all of the response at ``kt`` but its cloud.

        Sigma and R do not need the orbits' share of the static shifts, which is slow. Only ``with_shifts`` has it.
        With ``dilution``, so many times fewer atoms make the same condensate, and every second-order term grows.
        `CollisionPart.at` explains the other two.
        """
        self.check(kt)
        plan = self.plan
        colliding = self._collisions.at(kt, dilution, factor, is_scan) if self._collisions else None
        return ModeResponse(
            mode=self.mode,
            gamma=plan.gamma,
            finest_gamma=plan.orbits.finest_gamma if colliding else plan.finest_gamma,
            window=plan.window,
            method=plan.method.name,
            kt=kt,
            n0=plan.n0 / dilution,
            amplitude=self.drive.amplitude,
            terms=_total(self._parts(self.split), kt, colliding),
            static=self._statics.at(kt, self.split, self._with_tail and (with_shifts or not self.split.smooth)),
            colliding=colliding,
            projection=self._projection,
        )

    def response(self, kt: float, collision_factor: float = 1.0) -> Response:
        """Return the response at ``kt``."""
        response = self.mode_response(kt, factor=collision_factor)
        alone = replace(response, terms=replace(response.terms, one_of_many=False))
        has_processes = self.plan.method.has_modes and not self.plan.collisions
        candidates = read_only(self.pair_sums.candidates) if has_processes else None
        return Response(**vars(alone), cloud=self.cloud(kt), candidates=candidates)

    def variants(self, response: ModeResponse) -> Variants:
        """Return a response beside those of the methods that measure its error."""
        plan = self.plan
        kt = response.kt
        colliding = response.colliding
        turning = [] if plan.method.is_turned else [self._pairs(self.turning, Split(self.turning.e_cut, smooth=True))]

        def by_hybrid(e_cut: float) -> Terms:
            return _total([*self._parts(Split(e_cut, smooth=True)), *turning], kt, colliding)

        weights = scatter_weights(self.orbit_sums, kt, plan.n0)
        classical = None
        lowest_rate = 0.0
        if colliding and plan.collisions:
            weights += colliding.scatter_weights
            lowest_rate = np.interp(plan.collisions.e_cut, colliding.collisions.energies, colliding.collisions.rates)
            if plan.method.has_modes:
                classical = _total([self._orbits(Split(plan.collisions.e_cut, smooth=True))], kt, colliding)
        gas_parameter = abs(plan.units.g / (4 * np.pi)) ** 3 * self.condensate.peak_density / plan.n0**2  # n a^3
        return Variants(
            response=response,
            smooth=response.terms if self.split.smooth else by_hybrid(plan.e_cut),
            halved=by_hybrid(plan.e_cut / 2),
            classical=classical,
            lowest_rate=lowest_rate,
            orbits=self.orbit_sums,
            scatter_weights=weights,
            finest_gamma=plan.orbits.finest_gamma,
            window=plan.orbits.window,
            vacuum=self.mode.energy * math.sqrt(gas_parameter),
            warmth=kt / max(self.condensate.lambda_0, plan.scales.trap.zero_point),
        )


def _total(parts: Sequence[Part], kt: float, colliding: Terms | None) -> Terms:
    """Return the sum of the parts at one of many temperatures, with the change that any collisions make."""
    total = sum((part.at(kt) for part in parts), Terms(no_constants(), one_of_many=True))
    return total + colliding if colliding else total


class _OrbitStages(Stages):
    """The stages of a method that sums over no modes, and so needs only the lowest ones."""

    def block(self, label: AnyBlock) -> Block:
        """Return the modes of a block, if a whole block fits into the memory."""
        memory = self._symmetry.block_memory(self.plan.limit)
        workers_within_limit(memory, self._symmetry.block_size(self.plan.limit), "do without whole blocks")
        return super().block(label)

    @cached_property
    def condensate(self) -> Condensate:
        return self.plan.lowest.condensate

    @cached_property
    def driven_block(self) -> Block:
        return self.plan.lowest.block

    @cached_property
    def ground_block(self) -> Block:
        basis = self.condensate.basis
        return Block(basis, np.zeros(0), *np.zeros((2, basis.size, 0)))

    @cached_property
    def cloud_sums(self) -> CloudSums:
        return no_modes(self.condensate, self.plan.e_cut)


def make_stages(asked: Parameters, earlier: Stages | None = None, thrift: float = 1.0) -> Stages:
    """Return the stages for `make_plan`, with those of an ``earlier`` calculation that still hold."""
    plan = make_plan(asked, thrift)
    return (Stages if plan.method.has_modes else _OrbitStages)(plan, earlier)
