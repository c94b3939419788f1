"""One plan at work: from its stages to the cloud, the parts of Sigma and the response at any temperature."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property, partial
from typing import Any

import numpy as np

from ..bogoliubov.quasiparticles import condensate_overlap
from ..equilibrium.cloud import Census, Cloud, equilibrium_cloud, take_census
from ..equilibrium.split import Split
from ..errors import InputError
from ..numerics.machine import in_threads
from ..response.resolvent import Line, Response
from ..self_energy.collisions.contour import Contour
from ..self_energy.collisions.integrals import Collider
from ..self_energy.collisions.part import CollisionPart
from ..self_energy.landau_beliaev.sums import PairPart
from ..self_energy.orbits.sums import OrbitPart
from ..self_energy.static import StaticPart, Statics
from ..self_energy.terms import Part, Terms
from .stages import Plan, Stages, SurveyStages


class Solver:
    """Summed modes below a split, and orbits above it. It reuses the stages of an ``earlier`` one that still hold."""

    def __init__(self, plan: Plan, earlier: Solver | None = None) -> None:
        self.plan = plan
        self.split = Split(plan.e_cut, plan.method.smooth)
        kind = Stages if plan.method.has_modes else SurveyStages
        self.stages: Stages = kind(plan, earlier.stages if earlier else None)
        self._with_tail = self.split.smooth or plan.parameters.semiclassical
        self._parts: dict[Split, list[Part]] = {}

    @cached_property
    def census(self) -> Census:
        """The count of the cloud's atoms."""
        return take_census(self.stages.condensate, self.stages.cloud_sums, self.split)

    @cached_property
    def _statics(self) -> Statics:
        stages = self.stages
        e_cut = self.plan.e_cut
        blocks = stages.ground_block.below(e_cut), stages.driven_block.below(e_cut * self.plan.method.has_modes)
        return Statics(stages.drive, stages.cloud_sums, *blocks, self.plan.n0)

    @cached_property
    def _settings(self) -> dict[str, Any]:
        """What the lines at all temperatures share."""
        plan = self.plan
        condensate = self.stages.condensate
        mode = self.stages.mode
        norm = condensate.grid.integrate((condensate.phi * condensate.grid.field(mode.basis, mode.s)) ** 2)
        return {
            "mode": mode,
            "gamma": plan.gamma,
            "finest_gamma": plan.orbits.finest_gamma if plan.collisions else plan.finest_gamma,
            "window": plan.window,
            "method": plan.method.name,
            "_candidates": self.stages.pair_sums.candidates if plan.method.has_modes and not plan.collisions else None,
            "_has_moments": plan.method.has_modes,
            "_amplitude": self.stages.drive.amplitude,
            "_norm": norm,
            "_number_moment": float(condensate_overlap(condensate, mode.basis, mode.s)) / norm,
        }

    @cached_property
    def turning(self) -> Part:
        """What the paper's vertices lack of the turned ones."""
        sums = self.stages.turning
        return PairPart(sums, Split(sums.e_cut, smooth=True), self.plan.units.g, self.plan.n0)

    @cached_property
    def orbits_alone(self) -> Part:
        """The free flight of the cloud that collides."""
        plan = self.plan
        split = Split(plan.collisions.e_cut if plan.collisions else plan.e_cut, smooth=True)
        return OrbitPart(self.stages.orbit_sums, split, plan.units.g, plan.n0)

    @cached_property
    def _collisions(self) -> CollisionPart | None:
        plan = self.plan
        stages = self.stages
        if not plan.collisions:
            return None
        contour = Contour(stages.mode.energy, plan.orbits.finest_gamma, plan.window)
        spectra = stages.spectra(plan.collisions, contour)
        collider = Collider(stages.fields, plan.parameters.seed, plan.collisions.sample)
        mapper = partial(in_threads, workers=plan.workers, name="collisions")
        split = Split(plan.collisions.e_cut, smooth=True)
        return CollisionPart(spectra, stages.orbit_sums, split, collider, contour, mapper)

    def check(self, kt: float) -> None:
        """Refuse collisions in a cloud that is hotter than a sharp cutoff. Its line would have a false notch."""
        if self.plan.collisions and not self.split.smooth and kt > self.plan.e_cut:
            raise InputError(
                f"method quantum cannot add collisions at {kt * self.plan.units.energy_nk:.4g} nK, because its sums "
                f"stop at e_cut = {self.plan.e_cut:g}, below kT = {kt:.3g}; take method hybrid, raise e_cut, "
                "or set collisions to false"
            )

    def prepare(self, thermal_energies: Sequence[float] = ()) -> None:
        """Run the long stages, so that threads can share them, and say which temperatures will follow."""
        self.check(max(thermal_energies, default=0.0))
        _ = self.census, self._settings, self.stages.orbit_sums, self._statics
        if not self.plan.method.is_turned:
            _ = self.turning
        if self._collisions:
            self._collisions.expect(thermal_energies)

    def parts(self, split: Split) -> list[Part]:
        """Return the parts of Sigma, with the cloud divided by ``split``."""
        if split not in self._parts:
            parts: list[Part] = []
            gas = split, self.plan.units.g, self.plan.n0
            if self.plan.method.has_modes:
                parts.append(StaticPart(self._statics, split, with_tail=self._with_tail and not split.smooth))
                parts.append(PairPart(self.stages.pair_sums, *gas))
            if split.smooth:
                parts.append(OrbitPart(self.stages.orbit_sums, *gas))
            self._parts[split] = parts
        return self._parts[split]

    def terms(self, kt: float, split: Split) -> Terms:
        """Return the sum of those parts at one of many temperatures."""
        return sum((part.at(kt) for part in self.parts(split)), Terms(np.zeros((3, 2)), one_of_many=True))

    def cloud(self, kt: float) -> Cloud:
        """Return the cloud at ``kt``."""
        parts = self.stages.condensate, self.stages.cloud_sums, self.census, self.stages.ground_block
        return equilibrium_cloud(*parts, self.split, kt, self.plan.n0, self._with_tail)

    def line(self, kt: float, with_shifts: bool = True, dilution: float = 1.0, collision_factor: float = 1.0) -> Line:
        """Return all of the response at ``kt`` but its cloud.

        Sigma and R do not need the orbits' share of the static shifts, which is slow. Only ``with_shifts`` has it.
        With ``dilution``, so many times fewer atoms make the same condensate, and every second-order term grows.
        """
        shifts = self._statics.at(kt, self.split, self._with_tail and (with_shifts or not self.split.smooth))
        dp_static = shifts._push_change / self.stages.drive.amplitude
        n0 = self.plan.n0 / dilution
        terms = self.terms(kt, self.split)
        collisions = None
        if self._collisions:
            collisions = self._collisions.at(kt, n0, collision_factor)
            terms += collisions._terms
        found: dict[str, Any] = {"shifts": shifts, "dp_static": dp_static, "collisions": collisions}
        return Line(_kt=kt, _n0=n0, _terms=terms, **found, **self._settings)

    def response(self, kt: float, collision_factor: float = 1.0) -> Response:
        """Return the response at ``kt``."""
        self.check(kt)
        line = self.line(kt, collision_factor=collision_factor)
        return Response(cloud=self.cloud(kt), **vars(replace(line, _terms=replace(line._terms, one_of_many=False))))
