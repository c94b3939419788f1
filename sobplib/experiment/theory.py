"""The theory for the gases of one setup, which is a trap, a species, a mode and its drive.

The comparison calls the calculation only from here and from `uniform_theory`.
"""

import math
from collections import defaultdict
from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ..calculation.ladder import Ladder
from ..calculation.plan import make_plan
from ..calculation.rows import Row
from ..calculation.stages import make_stages
from ..equilibrium.equation_of_state import SMALLEST_FRACTION, Conditions, EquationOfState, State
from ..errors import InputError
from ..io.overview import pulse_text
from ..numerics.arrays import Array
from ..parameters import FREQUENCIES, Parameters
from ..response.fits import Times
from ..trap.units import trap_units

HOLDS = FIRST, LAST = "first_hold_ms", "last_hold_ms"  # a gas may say when it was observed, after the pulse
_CLOUDS = {
    "quantum": "Bogoliubov modes",
    "hybrid": "Bogoliubov modes and classical orbits",
    "orbits": "classical orbits",
}
_NODE_SPACING = 2.5  # the widest mean ratio between the condensate numbers of neighbouring nodes


def _blank() -> Array:
    return np.full(2, np.nan)


@dataclass(frozen=True)
class Prediction:
    """The fit to R for one gas. Its arrays hold the frequency in Hz and the damping rate in 1/s.

    Attributes
    ----------
    numerical : the error bar of the calculation and the interpolation, which counts as one standard deviation.
    shifts : how far the values move with one error of each condition.
    state_errors : how far the ``state`` moves with all of those.
    state : every quantity of `STATE`, as the gas has it. It is empty if there is no such gas.
    problem, doubts : why there are no values, and the reasons to doubt them.
    """

    values: Array = field(default_factory=_blank)
    numerical: Array = field(default_factory=_blank)
    shifts: tuple[Array, ...] = ()
    state: dict[str, float] = field(default_factory=dict)
    state_errors: dict[str, float] = field(default_factory=dict)
    bogoliubov_hz: float = np.nan
    collision_ratio: float = np.nan
    problem: str = ""
    doubts: tuple[str, ...] = ()

    @property
    def errors(self) -> Array:
        """The whole error of the theory: the numerical error and the shifts, added in quadrature."""
        return np.linalg.norm([self.numerical, *self.shifts], axis=0)


class Theory:
    """Computes the gases of one ``setup``. They share their method, their cutoffs and their nodes.

    Attributes
    ----------
    is_kept : whether its sums stay in memory. Otherwise they come back from the cache for each use.
    interpolates : whether it interpolates between condensates. Set before `plan`, it does so even between few.
    settings : the setup with the times, the method and the cutoffs that were chosen.
    longest_hold : the latest `LAST` of its gases. The sums resolve that time, and serve all shorter ones.
    nodes : the condensate numbers that have been computed.
    trap_factor : the calibration's factor on all the trap's frequencies. A condensate in that trap has the shape of
        one with sqrt(trap_factor) times as many atoms in the stated trap, so it needs no new sums.
    """

    def __init__(self, setup: Parameters, is_kept: bool = True) -> None:
        self.setup = setup
        self.is_kept = is_kept
        self.interpolates = False
        self.settings = setup
        self.longest_hold = 0.0
        self._is_planned = False
        self.nodes: list[float] = []
        self.trap_factor = 1.0

    @property
    def description(self) -> str:
        """How the values were found, for a summary."""
        asked = self.settings
        return (
            f"from {len(self.nodes)} condensate{'s' * (len(self.nodes) > 1)}, observed after {pulse_text(asked)} until "
            f"{asked.t_obs_ms:.4g} ms{' at the latest' * bool(self.longest_hold)}, by method {asked.method}"
        )

    @property
    def origin(self) -> str:
        """The same for a methods section, up to the name of the paper's theory."""
        return (
            f"fits of a damped sine to the response after {pulse_text(self.settings)}, with the thermal cloud summed "
            f"over {_CLOUDS[self.settings.method]}, from "
        )

    def _true_trap(self) -> Parameters:
        stated = {name: getattr(self.setup, name) for name in FREQUENCIES}
        return self.setup.replace(**{name: self.trap_factor * hertz for name, hertz in stated.items() if hertz})

    def _equivalent(self, n0: float) -> float:
        """Return the number of atoms that have this condensate's shape in the stated trap."""
        return n0 * math.sqrt(self.trap_factor)

    def equilibrium(self, gas: Conditions, is_rough: bool = False) -> Prediction:
        """Return only the state of a gas, or why it has none. A rough count of the cloud needs no plan and no sums."""

        def missed(n0: float, kt: float) -> float:
            return 0.0 if is_rough else self._ladder.missed(self._equivalent(n0), kt)

        equation = EquationOfState(self._true_trap())
        try:
            n0, kt = equation.state(gas, missed)
        except InputError as error:
            return Prediction(problem=str(error))
        atoms = n0 + equation.cloud(n0, kt) + missed(n0, kt)
        nanokelvin = kt * equation.units.energy_nk
        if n0 < SMALLEST_FRACTION * atoms / 2:
            return Prediction(problem=f"at {nanokelvin:.4g} nK this condensate is a negligible part of the gas")
        state = {
            "temperature_nk": nanokelvin,
            "reduced_temperature": kt / equation.trap.critical_energy(atoms),
            "condensate_fraction": n0 / atoms,
            "n0": n0,
            "chemical_potential_nk": equation.chemical_potential_nk(n0),
            "atoms": atoms,
        }
        return Prediction(state={**state, **gas})

    def plan(self, gases: Mapping[Hashable, Conditions]) -> dict[Hashable, Prediction]:
        """Return the rough state of each gas. The largest of the first gases sets the method and the cutoffs."""
        rough = {key: self.equilibrium(gas, is_rough=True) for key, gas in gases.items()}
        if not self._is_planned and (numbers := self._condensates(rough)):
            asked = self.setup.replace(n0=max(numbers))
            if self.longest_hold:
                pulse = float(make_plan(asked).parameters.t_drive_ms)
                asked = asked.replace(t_drive_ms=pulse, t_obs_ms=pulse + self.longest_hold)
            self._ladder = Ladder(make_stages(asked), _NODE_SPACING, self.interpolates)
            self.settings = self._ladder.stages.plan.settings
            self._is_planned = True
        return rough

    def expected_hz(self, gas: Conditions) -> float | None:
        """Return about which frequency a gas should have. It takes a plan, and no sum."""
        self.plan({0: gas})
        if not self._is_planned:
            return None
        plan = self._ladder.stages.plan
        return plan.units.energy_hz * plan.scales.epsilon or None

    def _condensates(self, found: Mapping[Hashable, Prediction]) -> list[float]:
        return [self._equivalent(each.state["n0"]) for each in found.values() if each.state]

    def _times(self, gas: Conditions) -> Times:
        plan = self._ladder.stages.plan
        end = plan.t_drive + gas[LAST] / plan.units.time_ms if gas.get(LAST) else plan.t_obs
        return Times(plan.t_drive, min(end, plan.t_obs), gas.get(FIRST, 0) / plan.units.time_ms)

    def between_nodes(self, gases: Mapping[Any, Conditions]) -> dict[Any, Prediction]:
        """Do `evaluate` for those gases that need no further condensate."""
        self._ladder.is_smooth = len(self.nodes) > 1
        rough = self.plan(gases)
        return self.evaluate(
            {
                key: gases[key]
                for key, x in rough.items()
                if x.state and self._ladder.reaches(self._equivalent(x.state["n0"]))
            }
        )

    def evaluate(self, gases: Mapping[Hashable, Conditions]) -> dict[Hashable, Prediction]:
        """Return the theory for each gas under its key, with the numerical error alone."""
        found = self.plan(gases)
        numbers = self._condensates(found)
        if numbers and self._ladder.needs_interpolation(numbers):
            self._ladder.cover(numbers)
        found |= {key: self.equilibrium(gases[key]) for key in found if found[key].state}
        states = {key: each.state for key, each in found.items() if each.state}
        if not states:
            return found

        units = trap_units(self._true_trap())
        scale = np.array([units.energy_hz, units.rate_per_s])
        wanted: dict[Times, dict[Hashable, State]] = defaultdict(dict)
        for key, state in states.items():
            wanted[self._times(state)][key] = state["n0"], state["temperature_nk"] / units.energy_nk
        rows: dict[Hashable, Row] = {}
        for times, some in wanted.items():
            rows |= zip(some, self._ladder.rows([*some.values()], stiffness=self.trap_factor, times=times), strict=True)
        self.nodes = self._ladder.nodes
        self.interpolates = self._ladder.is_smooth
        label = next(iter(rows.values())).label
        for key, row in rows.items():
            values = scale * [row.values["energy_fit_r"], row.values["damping_fit_r"]]
            found[key] = Prediction(
                values,
                scale * [row.values["energy_fit_r_error"], row.values["damping_fit_r_error"]],
                state=states[key],
                bogoliubov_hz=units.energy_hz * row.values["epsilon"],
                collision_ratio=row.values["collision_ratio"],
                problem=row.missing.get("energy_fit_r", ""),
                doubts=(*row.warnings(label), *row.setup_warnings),
            )
        return found

    def release(self) -> None:
        """Free the sums unless they are to be kept, so that the memory does not grow with the number of setups."""
        if self._is_planned and not self.is_kept:
            self._ladder.release()
