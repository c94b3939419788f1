"""The theory for the gases of a box, or of a wave in a uniform gas. Each is quick, so none is interpolated."""

from collections.abc import Hashable, Mapping
from typing import Any

import numpy as np

from ..calculation.uniform_gas import UniformGas
from ..equilibrium.equation_of_state import Conditions
from ..errors import InputError
from ..io.overview import QUOTED
from ..parameters import STATE, Parameters
from .theory import Prediction, Theory


class UniformTheory(Theory):
    """A `Theory` whose prediction is a pole."""

    def __init__(self, setup: Parameters, is_kept: bool = True) -> None:
        super().__init__(setup)
        self._gas = UniformGas(setup)

    @property
    def description(self) -> str:
        return f"as the pole of its response, by method {self._gas.method}"

    @property
    def origin(self) -> str:
        cloud = "kinetic theory of a thermal cloud that feels its own mean field and "
        return f"the poles of the density's response in a uniform gas, from {cloud * (self._gas.method == 'kinetic')}"

    def equilibrium(self, gas: Conditions, is_rough: bool = False) -> Prediction:
        try:
            return Prediction(state={**self._gas.quantities(self._gas.equation.state(_fixing(gas))), **gas})
        except InputError as error:
            return Prediction(problem=str(error))

    def plan(self, gases: Mapping[Hashable, Conditions]) -> dict[Hashable, Prediction]:
        return {}

    def expected_hz(self, gas: Conditions) -> float | None:
        hertz = self._predict(gas).values[0]
        return hertz if hertz > 0 else None

    def _predict(self, gas: Conditions) -> Prediction:
        if (found := self.equilibrium(gas)).problem:
            return found
        row, warnings, _, _ = self._gas.row(_fixing(gas))
        values, errors = np.reshape([row.get(name, np.nan) for name in QUOTED], (2, 2)).T
        if np.isnan(values[0]):
            return Prediction(state=found.state, problem=warnings[0])
        ratio = row["collision_ratio"]
        return Prediction(values, errors, (), found.state, {}, row["frequency_bogoliubov_hz"], ratio, "", (*warnings,))

    def evaluate(self, gases: Mapping[Any, Conditions]) -> dict[Any, Prediction]:
        return {key: self._predict(gas) for key, gas in gases.items()}

    between_nodes = evaluate


def _fixing(gas: Conditions) -> dict[str, float]:
    """Return the conditions without a run's times, on which a pole does not depend."""
    return {name: value for name, value in gas.items() if name in STATE}
