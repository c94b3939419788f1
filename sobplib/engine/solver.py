"""One plan at work: from its stages to the cloud, the parts of Sigma and the response at any temperature."""

from __future__ import annotations

from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np

from ..physics.cloud import Census, Cloud, equilibrium_cloud, take_census
from ..physics.orbits.sums import OrbitPart
from ..physics.pairs.sums import PairPart
from ..physics.quasiparticles import condensate_overlap
from ..physics.response import Line, Response
from ..physics.split import Split
from ..physics.static_shifts import StaticPart, Statics
from ..physics.terms import Part, Terms
from .stages import Plan, Stages, SurveyStages


class Solver:
    """Summed modes below a split, and orbits above it. It reuses the stages of an ``earlier`` one that still hold."""

    def __init__(self, plan: Plan, earlier: Solver | None = None) -> None:
        self.plan, self.split = plan, Split(plan.e_cut, plan.method.smooth)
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
        stages, e_cut = self.stages, self.plan.e_cut
        blocks = stages.ground_block.below(e_cut), stages.driven_block.below(e_cut * self.plan.method.has_modes)
        return Statics(stages.drive, stages.cloud_sums, *blocks, self.plan.n0)

    @cached_property
    def _settings(self) -> dict[str, Any]:
        """What the lines at all temperatures share."""
        plan, condensate, mode = self.plan, self.stages.condensate, self.stages.mode
        norm = condensate.grid.integrate((condensate.phi * condensate.grid.field(mode.basis, mode.s)) ** 2)
        return {
            "mode": mode,
            "gamma": plan.gamma,
            "finest_gamma": plan.finest_gamma,
            "window": plan.window,
            "method": plan.method.name,
            "_n0": plan.n0,
            "_candidates": self.stages.pair_sums.candidates if plan.method.has_modes else None,
            "_amplitude": self.stages.drive.amplitude,
            "_norm": norm,
            "_number_moment": float(condensate_overlap(condensate, mode.basis, mode.s)) / norm,
        }

    def prepare(self) -> None:
        """Run the long stages, so that threads can share them."""
        _ = self.census, self._settings, self.stages.orbit_sums, self._statics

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

    def line(self, kt: float, with_shifts: bool = True) -> Line:
        """Return all of the response at ``kt`` but its cloud.

        Sigma and R do not need the orbits' share of the static shifts, which is slow. Only ``with_shifts`` has it.
        """
        shifts = self._statics.at(kt, self.split, self._with_tail and (with_shifts or not self.split.smooth))
        dp_static = shifts._push_change / self.stages.drive.amplitude
        return Line(shifts=shifts, dp_static=dp_static, _kt=kt, _terms=self.terms(kt, self.split), **self._settings)

    def response(self, kt: float) -> Response:
        """Return the response at ``kt``."""
        line = self.line(kt)
        return Response(cloud=self.cloud(kt), **vars(replace(line, _terms=replace(line._terms, one_of_many=False))))
