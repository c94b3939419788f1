"""A gas, as the rest of the library sees it: its temperatures, the stages at each, and its rows of results.

What stays fixed as it warms is the number of atoms in the condensate, or the number in all.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ..equilibrium.equation_of_state import SMALLEST_FRACTION, Conditions, EquationOfState
from ..errors import InputError
from ..io.overview import assumptions
from ..numerics.arrays import Array
from ..numerics.machine import progress
from ..parameters import THERMOMETERS, TIMING, Parameters
from ..response.fits import RingDown, Times, on_grid
from .ladder import Ladder
from .rows import Row, compute_rows
from .stages import Stages, make_stages
from .validity import about_a_row

USUAL_TEMPERATURES = [i / 10 for i in range(10)]
_SPACING = 5.0  # so that four nodes span the condensates from 1% of the atoms to all


class Line(NamedTuple):
    """A mode that is driven by a pulse, at one temperature.

    Attributes
    ----------
    frequency_hz, width_hz : about where the line lies, and its full width for a pulse without end.
    errors_hz : the error bars of its centre and its width.
    answer : the complex amplitude after the pulse, at frequencies in Hz. It is real where it follows the velocity.
    alone : the same without any harmonics, whose peaks could pass for this one.
    """

    temperature_nk: float
    reduced_temperature: float
    frequency_hz: float
    width_hz: float
    errors_hz: Array
    answer: Callable[[Array], Array]
    alone: Callable[[Array], Array]
    warnings: list[str]


def thermometer(parameters: Parameters) -> list[Conditions]:
    """Return each temperature in ``parameters``, in the way that it was given."""
    return [{name: value} for name in THERMOMETERS for value in getattr(parameters, name) or ()]


class Gas:
    """A gas with its condensate fixed, so that the same stages serve every temperature."""

    def __init__(self, asked: Parameters, earlier: Stages | None = None) -> None:
        self._equation = EquationOfState(asked)
        n0 = asked.n0
        if asked.chemical_potential_nk:
            n0 = self._equation.condensate({"chemical_potential_nk": asked.chemical_potential_nk})
        self.stages = make_stages(asked.replace(atoms=None).replace(n0=n0), earlier)
        self.parameters = _as_asked(asked, self.stages)
        for conditions in self._conditions(asked):  # what no temperature can meet is refused at once
            if "reduced_temperature" not in conditions:
                self.stages.check(self._equation.state({"n0": self.stages.plan.n0, **conditions})[1])

    def _conditions(self, parameters: Parameters) -> list[Conditions]:
        if parameters.atoms:
            return [{"atoms": parameters.atoms}]
        return thermometer(parameters) or [{"reduced_temperature": t} for t in USUAL_TEMPERATURES]

    def _thermal_energy(self, conditions: Conditions) -> float:
        n0 = self.stages.plan.n0
        if (t := conditions.get("reduced_temperature")) is None:
            return self._equation.thermal_energy(conditions, n0, lambda kt: self.stages.atom_number.atoms(kt, n0) - n0)
        if (energy := self.stages.atom_number.thermal_energy(t, n0)) == np.inf:
            raise InputError(f"reduced_temperature {t} is too close to 1 to be reached; lower it")
        return energy

    def thermal_energies(self, parameters: Parameters) -> list[float]:
        """Return kT for each temperature in ``parameters``; by default t = 0, 0.1, ... 0.9."""
        return [self._thermal_energy(conditions) for conditions in self._conditions(parameters)]

    def stages_at(self, kt: float) -> Stages:
        """Return the stages that work with the condensate at ``kt``."""
        return self.stages

    def rows(self, omega: Array) -> list[Row]:
        """Return the row of each temperature, with its spectra at ``omega``."""
        return list(compute_rows(self.stages, self.thermal_energies(self.parameters), omega))

    @property
    def assumptions(self) -> list[str]:
        """Sentences on the theory, the mode and the times."""
        plan = self.stages.plan
        return assumptions(self.parameters, plan.method.name, plan.lowest.mode.label)

    @property
    def band_hz(self) -> Array:
        """The lowest and the highest frequency at which the mode's response is known."""
        plan = self.stages.plan
        return plan.units.energy_hz * np.maximum(plan.scales.epsilon + 0.9 * plan.window * np.array([-1, 1]), 0)

    def lines(self, pulse_ms: float) -> list[Line]:
        """Return the line at each temperature. The pulse must end before the observation does."""
        return [_line(self.stages_at(kt), kt, pulse_ms) for kt in self.thermal_energies(self.parameters)]


def _line(stages: Stages, kt: float, pulse_ms: float) -> Line:
    units = stages.plan.units
    hertz = units.energy_hz
    (row,) = compute_rows(stages, [kt], None)
    values = row.values
    response = stages.mode_response(kt, with_shifts=False)
    pulse = pulse_ms / units.time_ms
    ring_down = RingDown(response, Times(pulse, stages.plan.t_obs))
    r = on_grid(response, ring_down.omega, ring_down.gamma, "r")[None]

    def answer(drive_hz: Array) -> Array:
        omega = drive_hz / hertz
        signals = np.array([ring_down.whole_signals(r, each)[0, 0] for each in omega[:, None]])
        return 1j * np.exp(1j * omega * pulse) * signals / (2 * np.pi * pulse)

    return Line(
        values["temperature_nk"],
        values["reduced_temperature"],
        hertz * np.nan_to_num(values["energy_pole"], nan=values["epsilon"]),
        2 * hertz * abs(np.nan_to_num(values["damping_pole"], nan=values["sigma"])),
        hertz * np.array([values["energy_fit_r_error"], 2 * values["damping_fit_r_error"]]),
        answer,
        answer,
        [*about_a_row(stages, values, row.gap), *row.setup_warnings],
    )


class FixedAtoms(Gas):
    """A gas with ``atoms`` fixed. Each temperature has its own condensate, under one method and its cutoffs.

    Those are chosen for the largest condensate: all the atoms, or for an attractive gas the coldest one asked for.
    """

    def __init__(self, asked: Parameters, earlier: Stages | None = None) -> None:
        self._atoms = asked.atoms or 0.0
        self._equation = EquationOfState(asked)
        self._numbers: dict[float, float] = {}
        n0 = self._atoms
        conditions = self._conditions(asked)
        if self._equation.units.g < 0:
            n0 = max(self._equation.state(each)[0] for each in conditions)
        self.stages = make_stages(asked.replace(n0=n0), earlier, thrift=len(USUAL_TEMPERATURES))
        self.parameters = _as_asked(asked, self.stages)
        self._ladder = Ladder(self.stages, _SPACING)  # it never covers anything, and so stays exact
        for each in conditions:
            self._equation.state(each)

    def _conditions(self, parameters: Parameters) -> list[Conditions]:
        """Return each temperature in ``parameters``, or the default ones that leave a condensate."""
        atoms = self._atoms
        critical = self._equation.trap.critical_energy(self._atoms)
        fewest = 2 * max(SMALLEST_FRACTION * atoms, 1.0)
        defaults = (t for t in USUAL_TEMPERATURES if not t or self._equation.surplus(fewest, t * critical, atoms) < 0)
        return [
            {"atoms": atoms, **each}
            for each in thermometer(parameters) or ({"reduced_temperature": t} for t in defaults)
        ]

    def _thermal_energy(self, conditions: Conditions) -> float:
        if "condensate_fraction" not in conditions:
            return self._equation.state(conditions)[1]
        n0, kt = self._equation.state(conditions, self._ladder.missed)
        self._numbers[kt] = n0
        return kt

    def stages_at(self, kt: float) -> Stages:
        """Correct the quick count by the method's own, until that comes to ``atoms``."""
        if kt not in self._numbers:
            conditions = {"atoms": self._atoms, "temperature_nk": kt * self._equation.units.energy_nk}
            self._numbers[kt] = self._equation.state(conditions, self._ladder.missed)[0]
        return self._ladder.member(self._numbers[kt])

    def rows(self, omega: Array) -> list[Row]:
        """Interpolate between a few condensates, if there are many. A row that this fails for gets its own."""
        ladder = Ladder(self.stages, _SPACING, is_smooth=True)
        conditions = self._conditions(self.parameters)
        rough = [self._equation.state(each)[0] for each in conditions]
        if not self._ladder.needs_interpolation(rough):
            return [self._own_row(each, omega) for each in progress(conditions, "condensates", len(conditions))]
        # The two ends are nodes, since the results change fastest with the smallest condensate.
        ends = {i: self._equation.state(conditions[i], self._ladder.missed) for i in np.argsort(rough)[[-1, 0]]}
        ladder.cover([n0 for n0, _ in ends.values()])
        states = [ends.get(i) or self._equation.state(each, ladder.missed) for i, each in enumerate(conditions)]
        rows = ladder.rows(states, omega, with_own_mode=True)
        for row, (n0, kt) in zip(rows, states, strict=True):
            row.values.update(n0=n0, atoms=n0 + self._equation.cloud(n0, kt) + ladder.missed(n0, kt))
        return [self._own_row(each, omega) if row.missing else row for each, row in zip(conditions, rows, strict=True)]

    def _own_row(self, conditions: Conditions, omega: Array) -> Row:
        kt = self._thermal_energy(conditions)
        return next(compute_rows(self.stages_at(kt), [kt], omega))


def _as_asked(asked: Parameters, stages: Stages) -> Parameters:
    """Return what was asked for, with the calculation's numbers for the times and gamma."""
    return asked.replace(**{name: getattr(stages.plan.parameters, name) for name in TIMING})


def make_gas(asked: Parameters, earlier: Gas | None = None) -> Gas:
    """Return the gas that was asked for, reusing the stages of an ``earlier`` one that still hold."""
    if asked.is_uniform:
        raise InputError("a Calculation is for a harmonic trap; give a box or a uniform gas to run or to UniformGas")
    is_counted = asked.atoms and not (asked.n0 or asked.chemical_potential_nk)
    return (FixedAtoms if is_counted else Gas)(asked, earlier.stages if earlier else None)
