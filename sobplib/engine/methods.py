"""The methods. Each sets its own cutoffs, says where it fails, and gives the cloud and the response."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any, ClassVar

import numpy as np

from ..inputs.parameters import Parameters
from ..physics.cloud import Census, Cloud, equilibrium_cloud, take_census
from ..physics.fits import RingDown, find_pole, ring_down_gamma
from ..physics.interpolation import WINDOW
from ..physics.orbits.sampling import orbit_bytes
from ..physics.orbits.sums import OrbitSums, orbit_noise, orbit_terms, weighted_noise
from ..physics.oscillator import Array
from ..physics.pairs.sums import pair_terms
from ..physics.quasiparticles import condensate_overlap
from ..physics.response import Line, Response, constant_terms
from ..physics.split import Split
from ..physics.static_shifts import Shifts, Statics
from ..physics.terms import Terms
from .error_bars import Evidence, FitEvidence, Weights
from .sizing import Cutoffs, Scales, block_bytes, block_size, held_bytes, pair_work
from .stages import Plan, Stages, SurveyStages
from .survey import survey_limit

_EFFORT = {"draft": 0.25, "quick": 1.0, "paper": 4.0}


def _slow_window(epsilon: float) -> float:
    return WINDOW * min(epsilon, 1.0)


class Method:
    """What the methods share: summed modes below a split, and orbits above it.

    The class methods size a problem before anything is computed. An instance works on one plan.
    """

    name: ClassVar[str]
    affordable: ClassVar[float]  # the most work that ``auto`` spends on it
    advice: ClassVar[str]  # on how to shrink its error
    stages_type: ClassVar[type[Stages]] = Stages
    smooth: ClassVar[bool] = True
    has_modes: ClassVar[bool] = True

    @classmethod
    def cutoffs(cls, parameters: Parameters, scales: Scales, thrift: float) -> Cutoffs:
        """Return the cutoffs for a calculation that is one of ``thrift``."""
        raise NotImplementedError

    @classmethod
    def objections(cls, scales: Scales, cutoffs: Cutoffs, leniency: float = 1.0) -> Iterator[str]:
        """Yield the reasons why the method does not hold here, with each bound eased by ``leniency``."""
        yield from ()

    @classmethod
    def resolution(cls, epsilon: float, gamma: float) -> tuple[float, float]:
        """Return the finest gamma and the window of a response. The first moves in steps, to share the cache."""
        return 0.036 * 2 ** (math.floor(2 * math.log2(gamma / 0.036) + 1e-9) / 2), _slow_window(epsilon)

    @classmethod
    def memory(cls, scales: Scales, cutoffs: Cutoffs, finest_gamma: float, window: float) -> tuple[float, float]:
        """Return the bytes that all threads share, and those that each needs."""
        shared, each = block_bytes(scales.kappa, cutoffs.limit)
        shared += held_bytes(scales.kappa, cutoffs.limit)
        table, (orbits, series) = 5e4 * window / finest_gamma, orbit_bytes(scales.epsilon, finest_gamma, window)
        return shared + 4 * table + cls.smooth * orbits, max(each + 2 * table, cls.smooth * series)

    def __init__(self, plan: Plan, earlier: Method | None = None) -> None:
        self.plan, self.split = plan, Split(plan.e_cut, self.smooth)
        self.stages: Stages = self.stages_type(plan, earlier.stages if earlier else None)
        self._parts: dict[Split, list[Callable[[float], Terms]]] = {}

    @cached_property
    def census(self) -> Census:
        """The count of the cloud's atoms."""
        return take_census(self.stages.condensate, self.stages.cloud_sums, self.split)

    @property
    def _orbit_settings(self) -> tuple[float, float, float]:
        """The finest gamma, the window and the number of steps."""
        return self.plan.finest_gamma, self.plan.window, 1e9 * _EFFORT[self.plan.parameters.resolution]

    @cached_property
    def _orbits(self) -> OrbitSums:
        return self.stages.orbit_sums(*self._orbit_settings)

    @cached_property
    def _statics(self) -> Statics:
        stages, e_cut = self.stages, self.plan.e_cut
        blocks = stages.ground_block.below(e_cut), stages.driven_block.below(e_cut * self.has_modes)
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
            "method": self.name,
            "_n0": plan.n0,
            "_candidates": self.stages.pair_sums.candidates if self.has_modes else None,
            "_amplitude": self.stages.drive.amplitude,
            "_norm": norm,
            "_number_moment": float(condensate_overlap(condensate, mode.basis, mode.s)) / norm,
        }

    def prepare(self) -> None:
        """Run the long stages, so that threads can share them."""
        _ = self.census, self._settings, self._orbits, self._statics

    @property
    def _with_tail(self) -> bool:
        return self.smooth or self.plan.parameters.semiclassical

    def _terms(self, kt: float, split: Split, shifts: Shifts | None = None) -> Terms:
        """Return all second-order terms, with the cloud divided by ``split``. A sharp one needs its ``shifts``."""
        if split not in self._parts:
            gas = split, self.plan.units.g, self.plan.n0
            pairs = [pair_terms(self.stages.pair_sums, *gas)] if self.has_modes else []
            self._parts[split] = [*pairs, orbit_terms(self._orbits, *gas)] if split.smooth else pairs
        constants = np.zeros((3, 2))
        if self.has_modes:
            constants = constant_terms(shifts or self._statics.at(kt, split, with_tail=False), self.plan.n0)
        return sum((part(kt) for part in self._parts[split]), Terms(constants, one_of_many=True))

    def cloud(self, kt: float) -> Cloud:
        """Return the cloud at ``kt``."""
        parts = self.stages.condensate, self.stages.cloud_sums, self.census, self.stages.ground_block
        return equilibrium_cloud(*parts, self.split, kt, self.plan.n0, self._with_tail)

    def line(self, kt: float, with_shifts: bool = True) -> Line:
        """Return all of the response at ``kt`` but its cloud.

        Sigma and R do not need the orbits' share of the static shifts, which is slow. Only ``with_shifts`` has it.
        """
        shifts = self._statics.at(kt, self.split, self._with_tail and (with_shifts or not self.smooth))
        terms = self._terms(kt, self.split, None if self.smooth else shifts)
        dp_static = shifts._push_change / self.stages.drive.amplitude
        return Line(shifts=shifts, dp_static=dp_static, _kt=kt, _terms=terms, **self._settings)

    def response(self, kt: float) -> Response:
        """Return the response at ``kt``."""
        line = self.line(kt)
        return Response(cloud=self.cloud(kt), **vars(replace(line, _terms=replace(line._terms, one_of_many=False))))

    def evidence(self, response: Line, energy: float) -> Evidence:
        """Return how Sigma at ``energy`` moves when the split does, and how much the orbits scatter."""
        plan, kt, (finest, window, _) = self.plan, response._kt, self._orbit_settings
        gamma, centre, base = max(plan.gamma, finest), response.mode.energy, Split(plan.e_cut, smooth=True)
        step = min(gamma / 2, window / 8)
        omega = np.clip(energy, centre - window + 2 * step, centre + window - 2 * step)
        terms = response._terms if self.smooth else self._terms(kt, base)
        lower = self._terms(kt, Split(plan.e_cut / 2, smooth=True))
        smooth, halved = (complex(each.at(np.array(omega), gamma, (0, 0))) / plan.n0 for each in (terms, lower))
        below, sigma, above = response.self_energy(omega + step * np.array([-1, 0, 1]), gamma)
        offset = 0j
        if not self.smooth:
            ours, theirs = find_pole(response, gamma), find_pole(replace(response, _terms=terms, window=window), gamma)
            offset = complex(theirs.energy - ours.energy, theirs.damping - ours.damping)
        noise = orbit_noise(self._orbits, kt, plan.n0, omega, gamma)
        return Evidence(
            sigma=sigma,
            slope=(above - below) / (2 * step),
            offset=offset if np.isfinite(offset) else smooth - sigma,
            halving=halved - smooth,
            noise=complex(np.linalg.norm(noise.real), np.linalg.norm(noise.imag)),
            vacuum=self._vacuum,
            gamma=plan.gamma,
        )

    @property
    def _vacuum(self) -> float:
        """eps_p sqrt(n a^3), the scale of the shift at T = 0."""
        plan, density = self.plan, self.stages.condensate.peak_density
        return self.stages.mode.energy * abs(plan.units.g / (4 * np.pi)) ** 1.5 * np.sqrt(density) / plan.n0

    def fit_evidence(self, lines: Sequence[Line], poles: Array) -> FitEvidence:
        """Return how the ``poles`` that were fitted to R answer each doubt about the force on the mode."""
        plan, (finest, window, _) = self.plan, self._orbit_settings
        # The signal is the same along any gamma that is not large. The fit's own shares its sums over resonances, so
        # take that unless the orbits are far from resolving it.
        gamma = max(ring_down_gamma(plan.gamma, plan.t_obs), finest / 1.5)
        ring_down = RingDown(lines[0], plan.t_drive, plan.t_obs, min(gamma, 3 / plan.t_obs))
        omega, centre, kts = ring_down.omega, self.stages.mode.energy, [line._kt for line in lines]
        sigma, g, r = np.stack([line._resolvents_on_grid(omega, ring_down.gamma) for line in lines], axis=1)
        to_r = ring_down.sensitivity(r, poles)
        near = omega if window >= plan.window else np.clip(omega, centre - window, centre + window)
        scales = np.array([[1], [self.stages.drive.amplitude]])

        def forces(terms: Iterable[Terms]) -> Array:
            """Return Sigma and Delta P/P_p0, as ``[temperature, 2, z]``."""
            return np.array([each.on_grid(near, gamma, (0,)) for each in terms]) / (lines[0]._n0 * scales)

        # R = (1 + Delta P/P_p0)/(z - eps_p - Sigma)
        to_forces = to_r[:, :, None] * np.stack([r * g, g], axis=1)[:, None]
        smooth, offset = forces(line._terms for line in lines), np.zeros((len(lines), 2))
        if not self.smooth:  # this change can be too large to take as linear
            sharp, smooth = smooth, forces(self._terms(kt, Split(plan.e_cut, smooth=True)) for kt in kts)
            change = smooth - sharp
            fits = ring_down.fit_values((r / g + change[:, 1]) / (1 / g - change[:, 0]))
            offset = np.array([(fit.energy, fit.damping) for fit in fits]) - np.column_stack([poles.real, -poles.imag])
            offset = np.where(np.isnan(offset), np.einsum("tqiz,tiz->tq", to_forces, change).real, offset)
        halved = forces(self._terms(kt, Split(plan.e_cut / 2, smooth=True)) for kt in kts)
        ends = np.clip(np.outer([-4, 4], omega - centre) / plan.window - 3, 0, 1) ** 2
        return FitEvidence(
            offset=offset,
            halving=np.einsum("tqiz,tiz->tq", to_forces, halved - smooth),
            sigma=np.hypot(*(np.abs(np.einsum("tqz,tz->tq", to_r, x)) for x in (r * g * sigma, r - g))),
            vacuum=self._vacuum * np.einsum("tqz,tz->tq", to_r, r * g),
            noise=weighted_noise(self._orbits, kts, plan.n0, to_forces / (plan.n0 * scales), near + 1j * gamma),
            ends=np.abs(np.einsum("tqz,tz,sz->stq", to_r, r, ends)).sum(axis=0),
        )

    @property
    def weights(self) -> Weights:
        """A halving overstates the error once many levels lie below the cutoff, if the sums have their margin."""
        coarseness = max(self.plan.units.kappa, 1) / self.plan.e_cut
        halving = np.clip(0.2 * (12 * coarseness) ** 1.5, 0.2, 1) if self.plan.e_margin >= 10 else 1.0
        return Weights(halving=halving, sigma=0.2 * coarseness**2, vacuum=0.01)


class Quantum(Method):
    """Sums over the modes up to a sharp cutoff. A few orbits serve only to tell what the cutoff leaves out."""

    name, affordable, smooth = "quantum", 110.0, False
    advice = "raise e_cut and e_margin"

    @classmethod
    def cutoffs(cls, parameters: Parameters, scales: Scales, thrift: float) -> Cutoffs:
        """Follow the resolution.

        A mode at the cutoff moves at sqrt(2 e_cut), and the condensate's thinnest direction kicks it by
        about sqrt(kappa), so the margin grows as their product. The chapter "limits" sets the factor.
        """
        e_cut, e_margin = 120.0, 20.0
        if parameters.resolution != "paper":
            rules = {
                "draft": max(2 * scales.eigenvalue, 4 * scales.epsilon),
                "quick": max(6 * scales.eigenvalue, 10 * scales.epsilon, 15 * scales.kappa, 30),
            }  # a pancake's axial levels are sparse
            e_cut = 10.0 * math.ceil(rules[parameters.resolution] / 10 - 1e-6)
            e_margin = max(e_margin, 5.0 * math.ceil(1.5 * math.sqrt(e_cut * scales.spacing) / 5))
        e_cut, e_margin = parameters.e_cut or e_cut, e_margin if parameters.e_margin is None else parameters.e_margin
        reach = e_cut + max(e_margin, 20)
        return Cutoffs(e_cut, e_margin, reach, float(math.ceil(scales.eigenvalue + reach + 15 - 1e-6)))

    @classmethod
    def objections(cls, scales: Scales, cutoffs: Cutoffs, leniency: float = 1.0) -> Iterator[str]:
        """A sharp cutoff must have several levels below it in every direction."""
        if cutoffs.e_cut * leniency < 4 * scales.spacing:
            yield f"it needs e_cut above {4 * scales.spacing:.3g}, four times the level spacing"

    @classmethod
    def resolution(cls, epsilon: float, gamma: float) -> tuple[float, float]:
        """Resolve more than is asked for, since that costs the sums little."""
        return 0.009 / 2 ** max(math.ceil(math.log2(0.009 / gamma) - 1e-9), 0), WINDOW

    @property
    def _orbit_settings(self) -> tuple[float, float, float]:
        epsilon = self.plan.survey.mode.energy
        finest, window = epsilon / 40, _slow_window(epsilon)
        while finest * self.plan.t_obs > 3 and finest > window / 400:  # the orbits must outlast the observation
            finest /= 2
        return round(finest, 9), window, 1e8


class Hybrid(Method):
    """Sums over the lowest modes, which fade into orbits over the octave below the cutoff."""

    name, affordable = "hybrid", 60.0
    advice = "raise e_cut, or take resolution paper"

    @classmethod
    def cutoffs(cls, parameters: Parameters, scales: Scales, thrift: float) -> Cutoffs:
        """Take the highest cutoff that costs about as much as the orbits do, between two bounds."""
        kick = (2 * scales.spacing * math.sqrt(2 * max(scales.eigenvalue, 1))) ** (1 / 3)  # from the surface

        def at(e_cut: float) -> Cutoffs:
            margin = float(math.ceil(max(10, math.sqrt(2 * e_cut) * kick, 2.5 * scales.epsilon, 2.5 * scales.spacing)))
            margin = margin if parameters.e_margin is None else parameters.e_margin
            limit = float(math.ceil(scales.eigenvalue + e_cut + margin + 4 * scales.spacing + 2 - 1e-6))
            return Cutoffs(e_cut, margin, e_cut + margin, max(limit, survey_limit(scales.kappa, scales.eigenvalue)))

        if parameters.e_cut:
            return at(parameters.e_cut)
        effort = _EFFORT[parameters.resolution]
        lowest = max(4, 2.5 * scales.spacing, 2.5 * scales.epsilon)
        e_cut = math.ceil(math.sqrt(effort) * max(24, 12 * scales.kappa, 8 * scales.epsilon) - 1e-6)
        while e_cut - 1 >= lowest and pair_work(scales.kappa, at(e_cut).limit) > 15 * effort / thrift:
            e_cut = max(min(e_cut - 1, round(0.95 * e_cut)), math.ceil(lowest))
        return at(float(e_cut))

    @classmethod
    def objections(cls, scales: Scales, cutoffs: Cutoffs, leniency: float = 1.0) -> Iterator[str]:
        """Only modes well above the driven one and the level spacing may go onto orbits."""
        least = 2 * max(scales.epsilon, scales.spacing)
        if cutoffs.e_cut * leniency < least:
            yield f"it needs e_cut above {least:.3g}, twice the mode's energy and the level spacing"
        if cutoffs.e_margin * leniency < least:
            yield f"it needs e_margin above {least:.3g}, so that its modes have somewhere to scatter"


class Orbits(Method):
    """Orbits alone. The modes below the cutoff are left out."""

    name, affordable, has_modes, stages_type = "orbits", math.inf, False, SurveyStages
    advice = "take method hybrid, or resolution paper for less noise"

    @classmethod
    def cutoffs(cls, parameters: Parameters, scales: Scales, thrift: float) -> Cutoffs:
        """Start the orbits just above the lowest modes."""
        e_cut = parameters.e_cut or 3.0
        return Cutoffs(e_cut, 0.0, e_cut, survey_limit(scales.kappa, scales.eigenvalue))

    @classmethod
    def objections(cls, scales: Scales, cutoffs: Cutoffs, leniency: float = 1.0) -> Iterator[str]:
        """The condensate must hold many levels, in every direction, and dwarf the mode and the cutoff."""
        least = max(9.5, 3 * scales.spacing, 3 * scales.epsilon, 2 * cutoffs.e_cut)
        if scales.eigenvalue * leniency < least:
            yield f"it needs lambda_0 of about {least:.0f} or more here, and it is {scales.eigenvalue:.3g}"

    @classmethod
    def memory(cls, scales: Scales, cutoffs: Cutoffs, finest_gamma: float, window: float) -> tuple[float, float]:
        """Count the survey's one matrix, and the orbits."""
        orbits, series = orbit_bytes(scales.epsilon, finest_gamma, window)
        return max(10 * block_size(scales.kappa, cutoffs.limit) ** 2, orbits), series

    @property
    def weights(self) -> Weights:
        """No halving brings back the lowest modes, so a share of Sigma stands for them."""
        return Weights(halving=1.5, sigma=0.08, vacuum=0.04)


METHODS: dict[str, type[Method]] = {method.name: method for method in (Quantum, Hybrid, Orbits)}  # as auto tries them
