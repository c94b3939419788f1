"""The methods, as rules. Each sets its own cutoffs, and says where it fails, what it costs and how far to trust it."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import ClassVar

from ..basis.symmetry import Axial
from ..bogoliubov.lowest_modes import survey_limit
from ..numerics.interpolation import WINDOW
from ..parameters import Parameters
from ..response.error_bars import Weights
from ..self_energy.orbits.sampling import orbit_bytes
from .sizing import CollisionBudget, Cutoffs, OrbitBudget, Scales, block_bytes, held_bytes, pair_work, survey_bytes

_EFFORT = {"draft": 0.25, "quick": 1.0, "paper": 4.0}
_USUAL_WORK = 15.0  # of hybrid's sums, which is about that of its orbits
_COLLISIONS = {"draft": (1000, 512), "quick": (2000, 512), "paper": (8000, 2048)}  # as in `CollisionBudget`
_STEPS = 1e9  # of the orbits; collisions replace much of their free flight, and so need fewer
_SHARED_STEPS = 2.5e8
_LOWEST = 3.0  # in the middle frequency: the split above which orbits alone hold
# Of lambda_0/eps_p^2, in the middle frequency. Below this, turning the vertices moves a fit by a few per cent of
# Sigma, and by up to a sixth in a hot gas.
_SLOWEST = 12.0
DRAFT_HASTE = 8.0  # draft affords so many times less
_PATIENCE = 600.0  # the most work that auto gives to hybrid, where orbits alone do not hold
_PATIENCE_WITHOUT_AXIS = 200.0  # more would not fit into the default memory


def _slow_window(scales: Scales) -> float:
    return WINDOW * min(scales.epsilon, scales.unit)


def _is_pinned(parameters: Parameters) -> bool:
    return parameters.e_cut is not None or parameters.e_margin is not None


def _is_slow(scales: Scales) -> bool:
    """Tell whether the paper's vertices fail for the mode. The answer is no while its energy is still unknown."""
    return scales.eigenvalue * scales.unit > _SLOWEST * scales.epsilon**2 > 0


def _size(scales: Scales) -> float:
    """Return a factor on the number of orbits with collisions. In a small condensate, collisions change little."""
    return min(max(scales.eigenvalue / (12 * scales.unit), 0.4), 2.0)


def _collision_budget(parameters: Parameters, scales: Scales, e_cut: float) -> CollisionBudget:
    count, sample = _COLLISIONS[parameters.resolution]
    return CollisionBudget(e_cut, round(count * _size(scales), -2), sample)


class Method:
    """What the methods share: summed modes below a split, and orbits above it. A method computes nothing."""

    name: ClassVar[str]
    affordable: ClassVar[float]  # the most work that ``auto`` spends on it
    advice: ClassVar[str]  # on how to shrink its error
    smooth: ClassVar[bool] = True
    has_modes: ClassVar[bool] = True
    is_turned: ClassVar[bool] = True  # whether the cloud turns with the condensate's phase, unlike the paper's

    def cutoffs(self, parameters: Parameters, scales: Scales, thrift: float) -> Cutoffs:
        """Return the cutoffs for a calculation that is one of ``thrift``."""
        raise NotImplementedError

    def objections(self, scales: Scales, cutoffs: Cutoffs, leniency: float = 1.0) -> Iterator[str]:
        """Yield the reasons why the method does not hold here, with each bound eased by ``leniency``."""
        raise NotImplementedError

    def is_offered(self, parameters: Parameters, scales: Scales) -> bool:
        """Tell whether ``auto`` considers the method at all."""
        return True

    def is_implied(self, parameters: Parameters, scales: Scales, holds: bool) -> bool:
        """Tell whether these parameters make ``auto`` take the method, whatever it costs."""
        return False

    def is_affordable(self, parameters: Parameters, scales: Scales, work: float) -> bool:
        """Tell whether ``auto`` may spend this much ``work`` on the method."""
        return work * (DRAFT_HASTE if parameters.resolution == "draft" else 1) <= self.affordable

    def last_resort(self, scales: Scales, cutoffs: Cutoffs, work: float) -> int:
        """Return a rank. If no method is both valid and affordable, ``auto`` takes the one with the highest."""
        return 0

    def cure(self, scales: Scales, general: str) -> str:
        """Return what helps if the problem is too large, given the ``general`` advice."""
        return general

    def resolution(self, scales: Scales, gamma: float) -> tuple[float, float]:
        """Return the finest gamma and the window of a response. The first moves in steps, to share the cache."""
        usual = 0.036 * scales.unit
        return min(usual * 2 ** (math.floor(2 * math.log2(gamma / usual) + 1e-4) / 2), gamma), _slow_window(scales)

    def orbits(self, parameters: Parameters, scales: Scales, gamma: float, t_obs: float) -> OrbitBudget:
        """Return what the orbits must resolve, and how many steps they may take."""
        steps = round(_SHARED_STEPS * _size(scales), -6) if parameters.collisions else _STEPS
        return OrbitBudget(*self.resolution(scales, gamma), steps * _EFFORT[parameters.resolution])

    def collisions(self, parameters: Parameters, scales: Scales, cutoffs: Cutoffs) -> CollisionBudget:
        """Add the change that collisions make to `Orbits`.

        It begins some whole octaves below the method's cutoff, so that one set of orbits serves both.
        """
        e_cut = cutoffs.e_cut / 2 ** max(round(math.log2(cutoffs.e_cut / (_LOWEST * scales.unit))), 0)
        return _collision_budget(parameters, scales, e_cut)

    def memory(self, scales: Scales, cutoffs: Cutoffs, finest_gamma: float, window: float) -> tuple[float, float]:
        """Return the bytes that all threads share, and those that each needs."""
        shared, each = block_bytes(scales.symmetry, cutoffs.limit)
        shared += held_bytes(scales.symmetry, cutoffs.limit)
        table = 5e4 * window / finest_gamma
        orbits, series = orbit_bytes(scales.trap, scales.epsilon, finest_gamma, window)
        return shared + 4 * table + self.smooth * orbits, max(each + 2 * table, self.smooth * series)

    def weights(self, scales: Scales, cutoffs: Cutoffs) -> Weights:
        """A halving overstates the error once many levels lie below the cutoff, if the sums have their margin."""
        coarseness = scales.spacing / cutoffs.e_cut
        halving = min(max(0.2 * (12 * coarseness) ** 1.5, 0.2), 1) if cutoffs.e_margin > 9.999 * scales.unit else 1.0
        return Weights(halving=halving, sigma=0.2 * coarseness**2, vacuum=0.01)


class Quantum(Method):
    """Sums over the modes up to a sharp cutoff. A few orbits serve only to tell what the cutoff leaves out."""

    name, affordable, smooth, is_turned = "quantum", 110.0, False, False
    advice = "raise e_cut and e_margin"

    def cutoffs(self, parameters: Parameters, scales: Scales, thrift: float) -> Cutoffs:
        """Follow the resolution.

        A mode at the cutoff moves at sqrt(2 e_cut), and the condensate's thinnest direction kicks it by
        about sqrt(kappa), so the margin grows as their product. The chapter "limits" sets the factor.
        """
        e_cut = 120.0
        e_margin = 20.0
        unit = scales.unit
        (eigenvalue, epsilon, spacing) = scales.in_unit
        if parameters.resolution != "paper":
            rules = {
                "draft": max(2 * eigenvalue, 4 * epsilon),
                "quick": max(6 * eigenvalue, 10 * epsilon, 15 * spacing, 30),
            }  # a pancake's axial levels are sparse
            e_cut = 10.0 * math.ceil(rules[parameters.resolution] / 10 - 1e-6)
            e_margin = max(e_margin, 5.0 * math.ceil(1.5 * math.sqrt(e_cut * spacing) / 5 - 1e-9))
        e_cut = parameters.e_cut or unit * e_cut
        e_margin = unit * e_margin if parameters.e_margin is None else parameters.e_margin
        reach = e_cut + max(e_margin, 20 * unit)
        return Cutoffs(e_cut, e_margin, reach, unit * math.ceil(eigenvalue + reach / unit + 15 - 1e-6))

    def objections(self, scales: Scales, cutoffs: Cutoffs, leniency: float = 1.0) -> Iterator[str]:
        """A sharp cutoff must have several levels below it in every direction, and the mode must not be slow."""
        if cutoffs.e_cut * leniency < 4 * scales.spacing:
            yield f"it needs e_cut above {4 * scales.spacing:.3g}, four times the level spacing"
        if _is_slow(scales):
            yield "the paper's vertices fail for a mode that is so slow beside lambda_0; take method hybrid"

    def resolution(self, scales: Scales, gamma: float) -> tuple[float, float]:
        """Resolve more than is asked for, since that costs the sums little."""
        usual = 0.009 * scales.unit
        return usual / 2 ** max(math.ceil(math.log2(usual / gamma) - 1e-9), 0), WINDOW * scales.unit

    def orbits(self, parameters: Parameters, scales: Scales, gamma: float, t_obs: float) -> OrbitBudget:
        """Take few and short orbits, if they feed only the error bars. Collisions subtract their free flight."""
        if parameters.collisions:
            finest = Method.resolution(self, scales, gamma)[0]
            return OrbitBudget(finest, WINDOW * scales.unit, 4e8 * _EFFORT[parameters.resolution])
        finest = scales.epsilon / 40
        window = _slow_window(scales)
        while finest * t_obs > 3 and finest > window / 400:  # the orbits must outlast the observation
            finest /= 2
        return OrbitBudget(round(finest, 9), window, 1e8)

    def is_implied(self, parameters: Parameters, scales: Scales, holds: bool) -> bool:
        """A cutoff that is given means the paper's sums, and so does the paper's resolution if there is an axis."""
        is_papers = holds and parameters.resolution == "paper" and isinstance(scales.symmetry, Axial)
        return _is_pinned(parameters) or parameters.semiclassical or is_papers

    def is_offered(self, parameters: Parameters, scales: Scales) -> bool:
        """Only the paper's theory takes the paper's sums, and not for a slow mode. Only they can be semiclassical."""
        return parameters.semiclassical or (parameters.theory == "paper" and not _is_slow(scales))

    def cure(self, scales: Scales, general: str) -> str:
        """Point to the cheaper methods."""
        return f"{general}, try method hybrid or orbits without e_cut and e_margin"


class Hybrid(Method):
    """Sums over the lowest modes, which fade into orbits over the octave below the cutoff."""

    name = "hybrid"
    affordable = 60.0
    advice = "raise e_cut, or take resolution paper"

    def cutoffs(self, parameters: Parameters, scales: Scales, thrift: float) -> Cutoffs:
        """Take the highest cutoff that costs about as much as the orbits do, between two bounds."""
        unit = scales.unit
        (eigenvalue, epsilon, spacing) = scales.in_unit
        kick = (2 * spacing * math.sqrt(2 * max(eigenvalue, 1))) ** (1 / 3)  # from the surface

        def at(e_cut: float) -> Cutoffs:
            margin = unit * math.ceil(max(10, math.sqrt(2 * e_cut / unit) * kick, 2.5 * epsilon, 2.5 * spacing) - 1e-9)
            margin = margin if parameters.e_margin is None else parameters.e_margin
            limit = unit * math.ceil(eigenvalue + (e_cut + margin) / unit + 4 * spacing + 2 - 1e-6)
            return Cutoffs(e_cut, margin, e_cut + margin, max(limit, survey_limit(scales.symmetry, scales.eigenvalue)))

        if parameters.e_cut:
            return at(parameters.e_cut)
        effort = _EFFORT[parameters.resolution]
        lowest = max(4, 2.5 * spacing, 2.5 * epsilon) - 1e-9
        e_cut = math.ceil(math.sqrt(effort) * max(24, 12 * spacing, 8 * epsilon) - 1e-6)
        most = _USUAL_WORK * effort / thrift
        while e_cut - 1 >= lowest and pair_work(scales.symmetry, at(unit * e_cut).limit) > most:
            e_cut = max(min(e_cut - 1, round(0.95 * e_cut)), math.ceil(lowest))
        return at(unit * e_cut)

    def objections(self, scales: Scales, cutoffs: Cutoffs, leniency: float = 1.0) -> Iterator[str]:
        """Only modes well above the driven one and the level spacing may go onto orbits."""
        least = 2 * max(scales.epsilon, scales.spacing)
        if cutoffs.e_cut * leniency < least:
            yield f"it needs e_cut above {least:.3g}, twice the mode's energy and the level spacing"
        if cutoffs.e_margin * leniency < least:
            yield f"it needs e_margin above {least:.3g}, so that its modes have somewhere to scatter"

    def is_implied(self, parameters: Parameters, scales: Scales, holds: bool) -> bool:
        """A cutoff that is given means sums over modes."""
        return _is_pinned(parameters)

    def is_affordable(self, parameters: Parameters, scales: Scales, work: float) -> bool:
        """Without an axis, work beyond the usual buys too few modes to be worth it."""
        if isinstance(scales.symmetry, Axial):
            return super().is_affordable(parameters, scales, work)
        return work <= _USUAL_WORK * _EFFORT[parameters.resolution]

    def last_resort(self, scales: Scales, cutoffs: Cutoffs, work: float) -> int:
        """Hybrid holds nearly everywhere, but it can be very slow."""
        return 3 if work <= (_PATIENCE if isinstance(scales.symmetry, Axial) else _PATIENCE_WITHOUT_AXIS) else 1

    def cure(self, scales: Scales, general: str) -> str:
        """Point to orbits alone, if they hold."""
        reason = next(Orbits().objections(scales, Orbits().cutoffs(Parameters(), scales, 1)), "")
        return f"method orbits is no way out: {reason}; {general}" if reason else f"{general}, try method orbits"


class Orbits(Method):
    """Orbits alone. The modes below the cutoff are left out."""

    name = "orbits"
    affordable = math.inf
    has_modes = False
    advice = "take method hybrid, or resolution paper for less noise"

    def cutoffs(self, parameters: Parameters, scales: Scales, thrift: float) -> Cutoffs:
        """Start the orbits just above the lowest modes."""
        e_cut = parameters.e_cut or _LOWEST * scales.unit
        return Cutoffs(e_cut, 0.0, e_cut, survey_limit(scales.symmetry, scales.eigenvalue))

    def least_eigenvalue(self, scales: Scales, cutoffs: Cutoffs) -> float:
        """The condensate must hold many levels, in every direction, and dwarf the mode and the cutoff."""
        return max(9.5 * scales.unit, 3 * scales.spacing, 3 * scales.epsilon, 2 * cutoffs.e_cut)

    def objections(self, scales: Scales, cutoffs: Cutoffs, leniency: float = 1.0) -> Iterator[str]:
        """The condensate must be large enough."""
        if scales.eigenvalue * leniency < (least := self.least_eigenvalue(scales, cutoffs)):
            yield f"it needs lambda_0 of about {least:.0f} or more here, and it is {scales.eigenvalue:.3g}"

    def collisions(self, parameters: Parameters, scales: Scales, cutoffs: Cutoffs) -> CollisionBudget:
        """Collisions act on all the method's orbits, and its own error stands for the lowest modes."""
        return _collision_budget(parameters, scales, cutoffs.e_cut)

    def memory(self, scales: Scales, cutoffs: Cutoffs, finest_gamma: float, window: float) -> tuple[float, float]:
        """Count the survey, and the orbits."""
        orbits, series = orbit_bytes(scales.trap, scales.epsilon, finest_gamma, window)
        return max(survey_bytes(scales.symmetry, cutoffs.limit, 0), orbits), series

    def last_resort(self, scales: Scales, cutoffs: Cutoffs, work: float) -> int:
        """Orbits that nearly hold are better than a very slow hybrid."""
        return 0 if any(self.objections(scales, cutoffs, leniency=2)) else 2

    def weights(self, scales: Scales, cutoffs: Cutoffs) -> Weights:
        """No halving brings back the lowest modes, so a share of Sigma stands for them."""
        return Weights(halving=3.0, sigma=0.06, vacuum=0.04)


METHODS = {method.name: method for method in (Quantum(), Hybrid(), Orbits())}  # as auto tries them
