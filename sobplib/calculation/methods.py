"""The methods, as rules. Each sets its own cutoffs, and says where it fails, what it costs and how far to trust it.

An energy without another scale counts in the trap's middle frequency, and work in the units of `Symmetry.pair_work`.
"""

import math
from collections.abc import Iterator
from typing import ClassVar, NamedTuple

from ..bogoliubov.lowest_modes import smallest_limit
from ..numerics.interpolation import WINDOW
from ..numerics.machine import Memory
from ..parameters import Parameters
from ..response.error_bars import Weights
from ..self_energy.orbits.sampling import orbit_memory
from .budgets import CollisionBudget, Cutoffs, OrbitBudget, Scales, held_bytes


class Resolution(NamedTuple):
    """A factor on the effort, one on how quick a method must be, and a `CollisionBudget`'s count and sample."""

    effort: float
    haste: float
    orbits: int
    sample: int


RESOLUTIONS = {
    "draft": Resolution(effort=0.25, haste=8.0, orbits=1000, sample=512),
    "quick": Resolution(effort=1.0, haste=1.0, orbits=2000, sample=512),
    "paper": Resolution(effort=4.0, haste=1.0, orbits=8000, sample=2048),
}
_ROUNDING = 1e-6  # so that a bound that is met exactly counts as met
_JILA_GAMMA = 0.036
_LOWEST_SPLIT = 3.0  # above which orbits alone hold
_STEPS = 1e9  # of the orbits
_COLLIDING_STEPS = 2.5e8  # collisions replace much of the orbits' free flight, and so need fewer
_USUAL_EIGENVALUE = 12.0  # at which collisions get their usual number of orbits
_SMALLEST_SIZE, _LARGEST_SIZE = 0.4, 2.0  # the range of the factor on that number
_TABLE_BYTES = 5e4  # of the pairs' table, for each gamma in the window


def _steps_up(value: float, step: float = 1.0) -> float:
    return step * math.ceil(value / step - _ROUNDING)


def _slow_window(scales: Scales) -> float:
    return WINDOW * min(scales.epsilon, scales.unit)


def _has_given_cutoff(parameters: Parameters) -> bool:
    return parameters.e_cut is not None or parameters.e_margin is not None


def _size(scales: Scales) -> float:
    """Return a factor on the number of orbits with collisions. In a small condensate, collisions change little."""
    return min(max(scales.eigenvalue / (_USUAL_EIGENVALUE * scales.unit), _SMALLEST_SIZE), _LARGEST_SIZE)


class Method:
    """What the methods share: summed modes below a split, and orbits above it. A method computes nothing."""

    name: ClassVar[str]
    affordable: ClassVar[float]  # the most work that ``auto`` spends on it
    advice: ClassVar[str]  # on how to shrink its error
    smooth: ClassVar[bool] = True
    has_modes: ClassVar[bool] = True
    is_turned: ClassVar[bool] = True  # whether the cloud turns with the condensate's phase, unlike the paper's

    # The weights of the error bars, which benchmarks/error_bars.py set.
    _WEIGHTS = Weights(halving=0.2, sigma=0.2, vacuum=0.01)
    _MANY_LEVELS = 12  # below the cutoff, from which on a halving has only that weight
    _ENOUGH_MARGIN = 10.0

    def cutoffs(self, parameters: Parameters, scales: Scales, thrift: float) -> Cutoffs:
        """Return the cutoffs for a calculation that is one of ``thrift``."""
        raise NotImplementedError

    def objections(self, scales: Scales, cutoffs: Cutoffs) -> Iterator[str]:
        """Yield the reasons why the method does not hold here."""
        raise NotImplementedError

    def is_offered(self, parameters: Parameters, scales: Scales) -> bool:
        """Tell whether ``auto`` considers the method at all."""
        return True

    def is_implied(self, parameters: Parameters, scales: Scales, holds: bool) -> bool:
        """Tell whether these parameters make ``auto`` take the method, whatever it costs."""
        return False

    def most_work(self, resolution: Resolution, scales: Scales) -> float:
        """Return how much work ``auto`` may spend on the method."""
        return self.affordable / resolution.haste

    def last_resort(self, scales: Scales, cutoffs: Cutoffs, work: float) -> int:
        """Return a rank. If no method is both valid and affordable, ``auto`` takes the one with the highest."""
        return 0

    def cure(self, scales: Scales, general: str) -> str:
        """Return what helps if the problem is too large, given the ``general`` advice."""
        return general

    def resolution(self, scales: Scales, gamma: float) -> tuple[float, float]:
        """Return the finest gamma and the window of a response. The first moves in half octaves, to share the cache."""
        usual = _JILA_GAMMA * scales.unit
        half_octaves = math.floor(2 * math.log2(gamma / usual) + 1e-4)
        return min(usual * 2 ** (half_octaves / 2), gamma), _slow_window(scales)

    def orbits(self, parameters: Parameters, scales: Scales, gamma: float, t_obs: float) -> OrbitBudget:
        """Return what the orbits must resolve, and how many steps they may take."""
        steps = round(_COLLIDING_STEPS * _size(scales), -6) if parameters.collisions else _STEPS
        return OrbitBudget(*self.resolution(scales, gamma), steps * RESOLUTIONS[parameters.resolution].effort)

    def collisions(self, parameters: Parameters, scales: Scales, cutoffs: Cutoffs) -> CollisionBudget:
        """Return where the collisions begin, and how well they are sampled.

        Beside summed modes they begin some whole octaves below the cutoff, so that one set of orbits serves both.
        """
        octaves = max(round(math.log2(cutoffs.e_cut / (_LOWEST_SPLIT * scales.unit))), 0) if self.has_modes else 0
        resolution = RESOLUTIONS[parameters.resolution]
        return CollisionBudget(
            cutoffs.e_cut / 2**octaves, round(resolution.orbits * _size(scales), -2), resolution.sample
        )

    def memory(self, scales: Scales, cutoffs: Cutoffs, finest_gamma: float, window: float) -> Memory:
        """Return the memory for the blocks, for a few copies of the pairs' table, and for any long orbits."""
        blocks = scales.symmetry.block_memory(cutoffs.limit)
        table = _TABLE_BYTES * window / finest_gamma
        pairs = Memory(blocks.shared + held_bytes(scales.symmetry, cutoffs.limit) + 4 * table, blocks.each + 2 * table)
        return pairs.beside(orbit_memory(scales.trap, scales.epsilon, finest_gamma, window)) if self.smooth else pairs

    def weights(self, scales: Scales, cutoffs: Cutoffs) -> Weights:
        """A halving overstates the error once many levels lie below the cutoff, if the sums have their margin."""
        coarseness = scales.spacing / cutoffs.e_cut
        halving = 1.0
        if cutoffs.e_margin > (self._ENOUGH_MARGIN - 1e-3) * scales.unit:
            halving = min(self._WEIGHTS.halving * max(self._MANY_LEVELS * coarseness, 1) ** 1.5, 1)
        return Weights(halving, self._WEIGHTS.sigma * coarseness**2, self._WEIGHTS.vacuum)


class Quantum(Method):
    """Sums over the modes up to a sharp cutoff. A few orbits serve only to tell what the cutoff leaves out."""

    name = "quantum"
    affordable = 110.0
    advice = "raise e_cut and e_margin"
    smooth = False
    is_turned = False

    _PAPERS_CUTOFF = 120.0
    _PAPERS_MARGIN = 20.0
    # The cutoff is at least these multiples of lambda_0, of the mode's energy, of the level spacing and of 1.
    _CUTOFF_RULES = {"draft": (2, 4, 0, 0), "quick": (6, 10, 15, 30)}
    _CUTOFF_STEP, _MARGIN_STEP = 10.0, 5.0
    _KICK = 1.5  # the margin over sqrt(e_cut spacing), which the chapter `limits` set
    _SPARE_BASIS = 15.0  # above the highest mode
    _FEWEST_LEVELS = 4  # below the cutoff, in each direction
    # Of lambda_0/eps_p^2. Below this, turning the vertices moves a fit by a few per cent of Sigma, and by up to a
    # sixth in a hot gas.
    _SLOWEST = 12.0
    _FINEST_GAMMA = _JILA_GAMMA / 4
    _STEPS, _COLLIDING_STEPS = 1e8, 4e8
    _ORBIT_WIDTHS = 40  # the orbits resolve so many within the mode's energy
    _MOST_ORBIT_WIDTHS = 400  # and at most so many within the window
    _ORBIT_LIFETIME = 3  # in 1/gamma: for how long they can be observed

    def cutoffs(self, parameters: Parameters, scales: Scales, thrift: float) -> Cutoffs:
        """Follow the resolution.

        A mode at the cutoff moves at sqrt(2 e_cut), and the condensate's thinnest direction kicks it by
        about sqrt(kappa), so the margin grows as their product.
        """
        unit = scales.unit
        e_cut = self._PAPERS_CUTOFF * unit
        e_margin = least_margin = self._PAPERS_MARGIN * unit
        if rule := self._CUTOFF_RULES.get(parameters.resolution):
            energies = scales.eigenvalue, scales.epsilon, scales.spacing, unit
            e_cut = _steps_up(max(map(math.prod, zip(rule, energies, strict=True))), self._CUTOFF_STEP * unit)
            e_margin = max(
                e_margin, _steps_up(self._KICK * math.sqrt(e_cut * scales.spacing), self._MARGIN_STEP * unit)
            )
        e_cut = parameters.e_cut or e_cut
        e_margin = e_margin if parameters.e_margin is None else parameters.e_margin
        reach = e_cut + max(e_margin, least_margin)
        return Cutoffs(e_cut, e_margin, reach, _steps_up(scales.eigenvalue + reach + self._SPARE_BASIS * unit, unit))

    def _is_slow(self, scales: Scales) -> bool:
        """Tell whether the paper's vertices fail for the mode. The answer is no while its energy is still unknown."""
        return scales.eigenvalue * scales.unit > self._SLOWEST * scales.epsilon**2 > 0

    def objections(self, scales: Scales, cutoffs: Cutoffs) -> Iterator[str]:
        """A sharp cutoff must have several levels below it in every direction, and the mode must not be slow."""
        if cutoffs.e_cut < (least := self._FEWEST_LEVELS * scales.spacing):
            yield f"it needs e_cut above {least:.3g}, four times the level spacing"
        if self._is_slow(scales):
            yield "the paper's vertices fail for a mode that is so slow beside lambda_0; take method hybrid"

    def resolution(self, scales: Scales, gamma: float) -> tuple[float, float]:
        """Resolve more than is asked for, since that costs the sums little."""
        usual = self._FINEST_GAMMA * scales.unit
        return usual / 2 ** max(_steps_up(math.log2(usual / gamma)), 0), WINDOW * scales.unit

    def orbits(self, parameters: Parameters, scales: Scales, gamma: float, t_obs: float) -> OrbitBudget:
        """Take few and short orbits, if they feed only the error bars. Collisions subtract their free flight."""
        if parameters.collisions:
            finest, _ = super().resolution(scales, gamma)
            steps = self._COLLIDING_STEPS * RESOLUTIONS[parameters.resolution].effort
            return OrbitBudget(finest, WINDOW * scales.unit, steps)
        finest = scales.epsilon / self._ORBIT_WIDTHS
        window = _slow_window(scales)
        while finest * t_obs > self._ORBIT_LIFETIME and finest > window / self._MOST_ORBIT_WIDTHS:
            finest /= 2
        return OrbitBudget(round(finest, 9), window, self._STEPS)

    def is_implied(self, parameters: Parameters, scales: Scales, holds: bool) -> bool:
        """A cutoff that is given means the paper's sums, and so does the paper's resolution where it is in reach."""
        is_papers = holds and parameters.resolution == "paper" and not scales.symmetry.is_bulky
        return _has_given_cutoff(parameters) or parameters.semiclassical or is_papers

    def is_offered(self, parameters: Parameters, scales: Scales) -> bool:
        """Only the paper's theory takes the paper's sums, and not for a slow mode. Only they can be semiclassical."""
        return parameters.semiclassical or (parameters.theory == "paper" and not self._is_slow(scales))

    def cure(self, scales: Scales, general: str) -> str:
        """Point to the cheaper methods."""
        return f"{general}, try method hybrid or orbits without e_cut and e_margin"


class Hybrid(Method):
    """Sums over the lowest modes, which fade into orbits over the octave below the cutoff."""

    name = "hybrid"
    affordable = 60.0
    advice = "raise e_cut, or take resolution paper"

    _USUAL_WORK = 15.0  # which is about that of the orbits
    _PATIENCE = 600.0  # the most work that ``auto`` gives it, where orbits alone do not hold
    _BULKY_PATIENCE = 200.0  # more would not fit into the default memory
    # The cutoff starts from the largest of an energy, so many level spacings, and so many times the mode's energy.
    _CUTOFF, _CUTOFF_LEVELS, _CUTOFF_QUANTA = 24, 12, 8
    _LOWEST_CUTOFF = 4.0
    _CUTOFF_STEP = 0.95  # by which it is lowered until the work is usual
    # Times the mode's energy and the level spacing: what the cutoff and the margin need, and what they get at least.
    _NEEDED, _SAFE = 2.0, 2.5
    _SPARE_LEVELS, _SPARE_BASIS = 4, 2.0  # above the highest mode

    def cutoffs(self, parameters: Parameters, scales: Scales, thrift: float) -> Cutoffs:
        """Take the highest cutoff that costs about as much as the orbits do, between two bounds."""
        unit = scales.unit
        eigenvalue, epsilon, spacing = (x / unit for x in (scales.eigenvalue, scales.epsilon, scales.spacing))
        safe = self._SAFE * max(epsilon, spacing)
        kick = (2 * spacing * math.sqrt(2 * max(eigenvalue, 1))) ** (1 / 3)  # the momentum that the surface gives

        def at(e_cut: float) -> Cutoffs:
            margin = unit * _steps_up(max(self._ENOUGH_MARGIN, math.sqrt(2 * e_cut / unit) * kick, safe))
            margin = margin if parameters.e_margin is None else parameters.e_margin
            reach = e_cut + margin
            limit = unit * _steps_up(eigenvalue + reach / unit + self._SPARE_LEVELS * spacing + self._SPARE_BASIS)
            return Cutoffs(e_cut, margin, reach, max(limit, smallest_limit(scales.symmetry, scales.eigenvalue)))

        if parameters.e_cut:
            return at(parameters.e_cut)
        effort = RESOLUTIONS[parameters.resolution].effort
        lowest = _steps_up(max(self._LOWEST_CUTOFF, safe))
        wanted = max(self._CUTOFF, self._CUTOFF_LEVELS * spacing, self._CUTOFF_QUANTA * epsilon)
        e_cut = _steps_up(math.sqrt(effort) * wanted)
        while e_cut > lowest and scales.symmetry.pair_work(at(unit * e_cut).limit) > self._USUAL_WORK * effort / thrift:
            e_cut = max(min(e_cut - 1, round(self._CUTOFF_STEP * e_cut)), lowest)
        return at(unit * e_cut)

    def objections(self, scales: Scales, cutoffs: Cutoffs) -> Iterator[str]:
        """Only modes well above the driven one and the level spacing may go onto orbits."""
        least = self._NEEDED * max(scales.epsilon, scales.spacing)
        if cutoffs.e_cut < least:
            yield f"it needs e_cut above {least:.3g}, twice the mode's energy and the level spacing"
        if cutoffs.e_margin < least:
            yield f"it needs e_margin above {least:.3g}, so that its modes have somewhere to scatter"

    def is_implied(self, parameters: Parameters, scales: Scales, holds: bool) -> bool:
        """A cutoff that is given means sums over modes."""
        return _has_given_cutoff(parameters)

    def most_work(self, resolution: Resolution, scales: Scales) -> float:
        """In bulky blocks, work beyond the usual buys too few modes to be worth it."""
        return (
            self._USUAL_WORK * resolution.effort if scales.symmetry.is_bulky else super().most_work(resolution, scales)
        )

    def last_resort(self, scales: Scales, cutoffs: Cutoffs, work: float) -> int:
        """Hybrid holds nearly everywhere, but it can be very slow."""
        return 3 if work <= (self._BULKY_PATIENCE if scales.symmetry.is_bulky else self._PATIENCE) else 1

    def cure(self, scales: Scales, general: str) -> str:
        """Point to orbits alone, if they hold."""
        reason = next(Orbits().objections(scales, Orbits().cutoffs(Parameters(), scales, 1)), "")
        return f"method orbits is no way out: {reason}; {general}" if reason else f"{general}, try method orbits"


class Orbits(Method):
    """Orbits alone. The modes below the cutoff are left out."""

    name = "orbits"
    affordable = math.inf
    advice = "take method hybrid, or resolution paper for less noise"
    has_modes = False

    # No halving brings back the lowest modes, so a share of Sigma stands for them.
    _WEIGHTS = Weights(halving=3.0, sigma=0.06, vacuum=0.04)
    # lambda_0 must be above an energy, so many level spacings or quanta of the mode, and so many times the cutoff.
    _EIGENVALUE, _LEVELS, _CUTOFFS = 9.5, 3, 2

    def cutoffs(self, parameters: Parameters, scales: Scales, thrift: float) -> Cutoffs:
        """Start the orbits just above the lowest modes."""
        e_cut = parameters.e_cut or _LOWEST_SPLIT * scales.unit
        return Cutoffs(e_cut, 0.0, e_cut, smallest_limit(scales.symmetry, scales.eigenvalue))

    def least_eigenvalue(self, scales: Scales, cutoffs: Cutoffs) -> float:
        """The condensate must hold many levels, in every direction, and dwarf the mode and the cutoff."""
        levels = self._LEVELS * max(scales.spacing, scales.epsilon)
        return max(self._EIGENVALUE * scales.unit, levels, self._CUTOFFS * cutoffs.e_cut)

    def objections(self, scales: Scales, cutoffs: Cutoffs) -> Iterator[str]:
        """The condensate must be large enough."""
        if scales.eigenvalue < (least := self.least_eigenvalue(scales, cutoffs)):
            yield f"it needs lambda_0 of about {least:.0f} or more here, and it is {scales.eigenvalue:.3g}"

    def memory(self, scales: Scales, cutoffs: Cutoffs, finest_gamma: float, window: float) -> Memory:
        """The lowest modes are found first, and then give way to the orbits."""
        orbits = orbit_memory(scales.trap, scales.epsilon, finest_gamma, window)
        return Memory(max(scales.symmetry.iteration_memory(cutoffs.limit, 0).shared, orbits.shared), orbits.each)

    def last_resort(self, scales: Scales, cutoffs: Cutoffs, work: float) -> int:
        """Orbits in a condensate of half the size that they need are better than a very slow hybrid."""
        return 2 if scales.eigenvalue >= self.least_eigenvalue(scales, cutoffs) / 2 else 0

    def weights(self, scales: Scales, cutoffs: Cutoffs) -> Weights:
        """They do not depend on the cutoff."""
        return self._WEIGHTS


METHODS = {method.name: method for method in (Quantum(), Hybrid(), Orbits())}  # as auto tries them
