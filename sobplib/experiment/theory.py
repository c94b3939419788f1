"""The theory for each row of a table, at any factors on its temperatures, atom numbers and trap frequencies."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from itertools import islice
from typing import Any

import numpy as np

from ..calculation.ladder import Ladder
from ..calculation.stages import make_stages
from ..equilibrium.equation_of_state import SMALLEST_FRACTION, Conditions, EquationOfState, State
from ..errors import InputError
from ..numerics.arrays import Array
from ..parameters import CONDENSATE, FREQUENCIES, TEMPERATURES, TIMING, Parameters, given_values
from .entries import Entry

SCALED = {"temperature": TEMPERATURES, "atoms": ("n0", "atoms"), "trap": FREQUENCIES}  # by each factor
_SPACING = 2.5
_KEPT = 4  # setups whose sums stay in memory; those of any others come from the cache each time
_SCAN = np.arange(19) / 20  # the reduced temperatures among which a damping rate is looked for

Factors = Mapping[str, float]
Request = tuple[Parameters, Conditions]


def _nothing() -> Array:
    return np.full(2, np.nan)


@dataclass(frozen=True, eq=False)
class Prediction:
    """The fit to R for one gas. Its arrays run over the frequency in Hz and the damping rate in 1/s.

    Attributes
    ----------
    numerical : the error bar of the calculation and the interpolation, which counts as one standard deviation.
    shifts : how the values move with one error of each condition, as ``[condition, quantity]``.
    state : every quantity of `STATE`, as the gas has it.
    implied : the temperature that the damping rate implies and its error, in nK.
    columns : those of a run, in the trap's units. It is empty if the gas could not be computed.
    problem, doubts : why there are no values, and the reasons to doubt them.
    """

    values: Array = field(default_factory=_nothing)
    numerical: Array = field(default_factory=_nothing)
    shifts: Array = field(default_factory=lambda: np.zeros((0, 2)))
    state: dict[str, float] = field(default_factory=dict)
    implied: Array = field(default_factory=_nothing)
    columns: dict[str, float] = field(default_factory=dict)
    problem: str = ""
    doubts: tuple[str, ...] = ()

    @property
    def errors(self) -> Array:
        """The whole error of the theory."""
        return np.linalg.norm([self.numerical, *self.shifts], axis=0)


def scaled(values: Mapping[str, float], factors: Factors) -> dict[str, float]:
    """Return the true values of some stated conditions, or of their errors."""
    by_name = {name: factor for kind, factor in factors.items() for name in SCALED[kind]}
    return {name: value * by_name.get(name, 1) for name, value in values.items()}


def _identity(setup: Parameters) -> tuple[Any, ...]:
    """Tell setups apart. Equal parameters can differ, since a time that was given does not follow the trap."""
    return setup, *(name for name in TIMING if name in given_values(setup))


class Theory:
    """Computes the ``entries``. Those with one setup share a `Ladder`, which is kept from call to call.

    The factors that will be ``calibrated`` decide whether a few condensates are computed or interpolated.
    """

    def __init__(self, entries: Sequence[Entry], calibrated: Sequence[str]) -> None:
        self.entries = entries
        self._ladders = dict[tuple[Any, ...], Ladder]()
        self.settings: dict[Ladder, Parameters] = {}  # with the times, the method and the cutoffs that were chosen
        pairs = [entry.used.keys() for entry in entries if not entry.problem]
        moves = {  # whether a factor changes the shape of a condensate
            "trap": True,
            "atoms": any("chemical_potential_nk" not in pair for pair in pairs),
            "temperature": any(not pair & {*CONDENSATE, "condensate_fraction"} for pair in pairs),
        }
        self._is_smooth = any(moves[name] for name in calibrated)

    def ladder(self, setup: Parameters) -> Ladder:
        """Return the ladder that has computed this setup."""
        return self._ladders[_identity(setup)]

    @contextmanager
    def _borrowed(self, setup: Parameters) -> Iterator[Ladder]:
        """Lend a setup's ladder, and then free its sums, so that the memory does not grow with the setups."""
        try:
            yield self.ladder(setup)
        finally:
            if _identity(setup) not in islice(self._ladders, _KEPT):
                self.ladder(setup).release()

    def _equation(self, setup: Parameters, stiffness: float) -> EquationOfState:
        return EquationOfState(
            setup.replace(**{name: stiffness * x for name in FREQUENCIES if (x := getattr(setup, name))})
        )

    def state(self, setup: Parameters, conditions: Conditions, stiffness: float) -> dict[str, float]:
        """Return every quantity of `STATE` for a gas, by the count of its method."""
        with self._borrowed(setup) as ladder:
            return self._settle(self._equation(setup, stiffness), ladder, conditions, stiffness)[1]

    def _settle(
        self, equation: EquationOfState, ladder: Ladder, conditions: Conditions, stiffness: float
    ) -> tuple[State, dict[str, float]]:
        def missed(n0: float, kt: float) -> float:
            return ladder.missed(n0 * math.sqrt(stiffness), kt)

        n0, kt = equation.state(conditions, missed)
        atoms = n0 + equation.cloud(n0, kt) + missed(n0, kt)
        if n0 < SMALLEST_FRACTION * atoms / 2:
            raise InputError(
                f"at {kt * equation.units.energy_nk:.4g} nK this condensate is a negligible part of the gas"
            )
        state = {"temperature_nk": kt * equation.units.energy_nk, "n0": n0, "atoms": atoms}
        state["reduced_temperature"] = kt / equation.trap.critical_energy(atoms)
        state |= {"chemical_potential_nk": equation.chemical_potential_nk(n0), "condensate_fraction": n0 / atoms}
        return (n0, kt), state | dict(conditions)

    def _plan(self, setup: Parameters, gases: Sequence[Conditions], stiffness: float) -> list[float | InputError]:
        """Return about which condensate each gas needs, or why it has none. A new setup gets its ladder here."""
        equation = self._equation(setup, stiffness)
        numbers = list[float | InputError]()
        for conditions in gases:
            try:
                numbers.append(equation.state(conditions)[0] * math.sqrt(stiffness))
            except InputError as error:
                numbers.append(error)
        largest = max((n0 for n0 in numbers if not isinstance(n0, InputError)), default=None)
        if largest and _identity(setup) not in self._ladders:
            self._ladders[_identity(setup)] = Ladder(make_stages(setup.replace(n0=largest)), _SPACING, self._is_smooth)
            with self._borrowed(setup) as ladder:
                plan = ladder.stages.plan
                chosen = {"method": plan.method.name, "e_cut": plan.e_cut, "e_margin": plan.e_margin}
                self.settings[ladder] = plan.parameters.replace(**chosen)
        return numbers

    def _compute(
        self, setup: Parameters, gases: Sequence[Conditions], numbers: Sequence[float | InputError], stiffness: float
    ) -> list[Prediction]:
        equation = self._equation(setup, stiffness)
        found = {i: Prediction(problem=str(each)) for i, each in enumerate(numbers) if isinstance(each, InputError)}
        rough = {i: each for i, each in enumerate(numbers) if not isinstance(each, InputError)}
        if not rough:
            return list(found.values())
        with self._borrowed(setup) as ladder:
            if ladder.needs_interpolation(rough.values()):
                ladder.cover(list(rough.values()))
            settled = {}
            for i in rough:
                try:
                    settled[i] = self._settle(equation, ladder, gases[i], stiffness)
                except InputError as error:
                    found[i] = Prediction(problem=str(error))
            rows = ladder.rows([each for each, _ in settled.values()], stiffness=stiffness) if settled else []
            plan = ladder.stages.plan
        units = np.array([equation.units.energy_hz, equation.units.rate_per_s])
        for (i, (_, state)), row in zip(settled.items(), rows, strict=True):
            values, bars = (
                units * [row.values[f"{name}_fit_r{end}"] for name in ("energy", "damping")] for end in ("", "_error")
            )
            problem = row.missing.get("energy_fit_r", "")
            doubts = *plan.notes, *row.warnings(rows[0].label), *row.setup_warnings
            found[i] = Prediction(values, bars, state=state, columns=row.values, problem=problem, doubts=doubts)
        return [found[i] for i in range(len(gases))]

    def evaluate(self, requests: Sequence[Request], stiffness: float) -> list[Prediction]:
        """Return the theory for each gas, with its numerical error alone."""
        groups: dict[tuple[Any, ...], dict[tuple[Any, ...], Conditions]] = defaultdict(dict)
        for setup, conditions in requests:
            groups[_identity(setup)][*conditions.items()] = conditions
        found: dict[tuple[Any, ...], Prediction] = {}
        # Every setup is planned before any is computed, so that a bad one is refused at once.
        planned = [self._plan(identity[0], list(gases.values()), stiffness) for identity, gases in groups.items()]
        for (identity, gases), numbers in zip(groups.items(), planned, strict=True):
            predictions = self._compute(identity[0], list(gases.values()), numbers, stiffness)
            found |= {(identity, key): each for key, each in zip(gases, predictions, strict=True)}
        return [found[_identity(setup), (*conditions.items(),)] for setup, conditions in requests]

    def _with_errors(
        self, requests: Sequence[Request], errors: Sequence[Mapping[str, float]], stiffness: float
    ) -> list[Prediction]:
        """Return the theory, with how it moves between one error below each condition and one above."""
        moved = []
        owners = []
        for i, ((setup, conditions), own) in enumerate(zip(requests, errors, strict=True)):
            for name, error in own.items():
                ends = max(conditions[name] - error, conditions[name] / 10), conditions[name] + error
                moved += [(setup, {**conditions, name: end}) for end in ends]
                owners.append((i, (np.array(ends) - conditions[name]) / error))
        found = self.evaluate([*requests, *moved], stiffness)
        predictions = found[: len(requests)]
        sides = found[len(requests) :]
        for (i, steps), *pair in zip(owners, sides[::2], sides[1::2], strict=True):
            shift = slope(steps, np.array([each.values for each in pair]), predictions[i].values)
            predictions[i] = replace(predictions[i], shifts=np.vstack([predictions[i].shifts, shift]))
        return predictions

    def _same_unit(self, entry: Entry) -> dict[str, float]:
        """Return a row's errors, with one of the other kind of temperature taken as the same fraction."""
        errors = dict(entry.errors)
        for name, other in (TEMPERATURES, TEMPERATURES[::-1]):
            if name in errors and name not in entry.used:
                equation = self._equation(entry.setup, 1.0)
                try:
                    n0, kt = equation.state(entry.used)
                except InputError:
                    return {}
                reduced = kt / equation.trap.critical_energy(n0 + equation.cloud(n0, kt))
                size = reduced if name == "reduced_temperature" else kt * equation.units.energy_nk
                errors[other] = errors.pop(name) * entry.used[other] / (size or math.inf)
        return {name: error for name, error in errors.items() if error}

    def predict(self, factors: Factors, with_errors: bool = True) -> list[Prediction]:
        """Return the theory for each entry. The errors of its conditions are left out unless ``with_errors``."""
        stiffness = factors.get("trap", 1.0)
        found = {each: Prediction(problem=each.problem) for each in self.entries}
        placed = [entry for entry in self.entries if not (entry.problem or entry.lacks_temperature)]
        requests = [(entry.setup, scaled(entry.used, factors)) for entry in placed]
        errors = [scaled(self._same_unit(entry), factors) if with_errors else {} for entry in placed]
        found |= zip(placed, self._with_errors(requests, errors, stiffness), strict=True)
        unplaced = [entry for entry in self.entries if entry.lacks_temperature and not entry.problem]
        found |= self._imply(unplaced, factors) if unplaced else {}
        return list(found.values())

    def _imply(self, entries: Sequence[Entry], factors: Factors) -> dict[Entry, Prediction]:
        """Return the theory at the lowest temperature that gives each row's damping rate."""
        stiffness = factors.get("trap", 1.0)
        found = {}
        places = {}
        remarks = {}

        def request(entry: Entry, t: float) -> Request:
            return entry.setup, scaled(entry.used, factors) | {"reduced_temperature": t}

        scan = self.evaluate([request(entry, t) for entry in entries for t in _SCAN.tolist()], stiffness)
        for k, entry in enumerate(entries):
            curve = scan[k * len(_SCAN) : (k + 1) * len(_SCAN)]
            rates = np.array([each.values[1] for each in curve])
            (crossings,) = np.nonzero(np.diff(np.sign(rates - entry.measured[1])) ** 2 > 0)
            if crossings.size:
                i = crossings[0]
                places[entry] = _SCAN[i], rates[i], _SCAN[i + 1], rates[i + 1]
                remarks[entry] = ("a higher temperature gives this damping rate too",) * (crossings.size > 1)
            else:
                problem = f"no temperature up to t = {_SCAN[-1]:g} gives this damping rate"
                found[entry] = Prediction(problem=curve[0].problem or problem)

        def crossing(entry: Entry) -> float:
            low, below, high, above = places[entry]
            return float(low + (high - low) * (entry.measured[1] - below) / (above - below or math.inf))

        for _ in range(3):  # by false position
            trials = {entry: crossing(entry) for entry in places}
            predictions = self.evaluate([request(*each) for each in trials.items()], stiffness)
            for (entry, t), each in zip(trials.items(), predictions, strict=True):
                rate = each.values[1]
                (low, below, high, above) = places[entry]
                if not np.isnan(rate):
                    is_low = (rate - entry.measured[1]) * (above - below) < 0
                    places[entry] = (t, rate, high, above) if is_low else (low, below, t, rate)

        step = 0.02  # stands in for the temperature's error, until the slope has given that
        errors = [scaled(entry.errors, factors) | {"reduced_temperature": step} for entry in places]
        requests = [request(entry, crossing(entry)) for entry in places]
        hotter = self.evaluate([request(entry, crossing(entry) + step / 10) for entry in places], stiffness)
        for entry, each, next_one in zip(places, self._with_errors(requests, errors, stiffness), hotter, strict=True):
            found[entry] = each
            if not each.problem:
                *others, by_step = each.shifts
                unsure = np.linalg.norm([entry.bars[1].mean(), each.numerical[1], *(x[1] for x in others)])
                steps = unsure / abs(by_step[1])
                nanokelvin = each.state["temperature_nk"]
                per_step = 10 * (next_one.state.get("temperature_nk", np.nan) - nanokelvin)
                shifts = np.array([*others, np.nan_to_num(steps) * by_step])
                implied = [nanokelvin, steps * per_step]
                found[entry] = replace(
                    each, shifts=shifts, implied=np.array(implied), doubts=each.doubts + remarks[entry]
                )
        return found


def slope(steps: Array, sides: Array, centre: Array) -> Array:
    """Return the secant between the values at two ``steps``. Where one is missing, the centre takes its place."""
    ends = np.where(np.isnan(sides), centre, sides)
    places = np.where(np.isnan(sides), 0, steps.reshape(2, *[1] * centre.ndim))
    width = places[1] - places[0]
    return (ends[1] - ends[0]) / np.where(width == 0, np.nan, width)
