"""What stays fixed as the gas warms: the number of atoms in the condensate, or the number in all."""

from __future__ import annotations

import math
from functools import cache

import numpy as np

from ..errors import InputError
from ..inputs.parameters import TIMING, Parameters
from ..inputs.units import trap_units
from ..physics.cloud import Census, ideal_critical_energy, no_modes, take_census
from ..physics.condensate import UnstableError, solve_condensate
from ..physics.roots import root
from ..physics.split import Split
from .methods import METHODS, Method
from .planning import make_plan
from .survey import collapse_error, rough_eigenvalue, survey_limit

_TEMPERATURES = [i / 10 for i in range(10)]
_SMALLEST_FRACTION = 0.01  # of the atoms, that still counts as a condensate
MISCOUNT = 2e-4  # of the atoms, that may remain


def _method(parameters: Parameters, earlier: Method | None, thrift: float = 1.0) -> Method:
    plan = make_plan(parameters, thrift)
    return METHODS[plan.method](plan, earlier)


class Gas:
    """A gas with ``n0`` fixed, so that one method's stages serve every temperature."""

    def __init__(self, asked: Parameters, earlier: Method | None = None) -> None:
        self.method = _method(asked, earlier)
        self.parameters, self.notes = self.method.plan.parameters, self.method.plan.notes

    def thermal_energies(self, parameters: Parameters) -> list[float]:
        """Return kT for each temperature in ``parameters``; by default t = 0, 0.1, ... 0.9."""
        if parameters.temperature_nk is not None:
            return [value / self.method.plan.units.energy_nk for value in parameters.temperature_nk]
        reduced = parameters.reduced_temperature or _TEMPERATURES
        energies = [self.method.census.thermal_energy(t, self.method.plan.n0) for t in reduced]
        if np.inf in energies:
            raise InputError(f"reduced_temperature {max(reduced)} is too close to 1 to be reached; lower it")
        return energies

    def method_at(self, kt: float) -> Method:
        """Return the method that works with the condensate at ``kt``."""
        return self.method


class CountedGas(Gas):
    """A gas with ``atoms`` fixed. Each temperature has its own condensate, under one method and its cutoffs.

    Those are chosen for the largest condensate: all the atoms, or for an attractive gas the coldest one asked for.
    """

    def __init__(self, asked: Parameters, earlier: Method | None = None) -> None:
        self._asked, self._atoms, self._units = asked, asked.atoms or 0.0, trap_units(asked)
        self._census = cache(self._quick_census)
        self._numbers: dict[float, float] = {}
        n0 = self._atoms if self._units.g >= 0 else self._estimate(min(self.thermal_energies(asked)))
        self.method = self._latest = _method(asked.replace(n0=n0), earlier, thrift=len(_TEMPERATURES))
        self.parameters, self.notes = self.method.plan.parameters.replace(atoms=self._atoms), self.method.plan.notes
        count = len(self.thermal_energies(asked))
        if not (asked.temperature_nk or asked.reduced_temperature) and count < len(_TEMPERATURES):
            self.notes += (f"from t = {_TEMPERATURES[count]:g} up these atoms hold no condensate, so the rows end",)

    def _quick_census(self, n0: float) -> Census:
        """Count the whole cloud as waves, which needs no modes."""
        kappa, g = self._units.kappa, self._units.g * n0 / self._atoms
        condensate = solve_condensate(kappa, g, max(survey_limit(kappa, rough_eigenvalue(kappa, g)), 30 * (g < 0)))
        split = Split(3.0, smooth=True)
        return take_census(condensate, no_modes(condensate, split.e_cut), split)

    def _surplus(self, n0: float, kt: float) -> float:
        try:
            return self._census(n0).atoms(kt, n0) - self._atoms
        except UnstableError:
            return self._atoms

    @property
    def _fewest(self) -> float:
        return max(_SMALLEST_FRACTION * self._atoms, 1.0)

    def _too_hot(self, kt: float) -> InputError:
        if self._surplus(self._fewest, 0.0) >= self._atoms:
            return collapse_error(self._asked, self._units)
        critical = ideal_critical_energy(self._units.kappa, self._atoms)
        cold = self._surplus(self._fewest, 0.0) < 0 < self._surplus(self._fewest, kt)
        limit = root(lambda x: self._surplus(self._fewest, x), 0, kt, 1e-6 * kt) if cold else kt
        return InputError(
            f"atoms = {self._atoms:g} hold no condensate at {kt * self._units.energy_nk:.4g} nK "
            f"(t = {kt / critical:.3g}); it falls below {_SMALLEST_FRACTION:.0%} of them near "
            f"{limit * self._units.energy_nk:.4g} nK (t = {limit / critical:.3g}), "
            "so lower the temperature or raise atoms"
        )

    def thermal_energies(self, parameters: Parameters) -> list[float]:
        """Return kT for each temperature in ``parameters``, or for the default ones that leave a condensate."""
        critical = ideal_critical_energy(self._units.kappa, self._atoms)
        energies = [value / self._units.energy_nk for value in parameters.temperature_nk or ()]
        energies += [t * critical for t in parameters.reduced_temperature or ()]
        defaults = (t * critical for t in _TEMPERATURES if not t or self._surplus(2 * self._fewest, t * critical) < 0)
        energies = energies or list(defaults)
        if self._surplus(self._fewest, max(energies)) > 0:
            raise self._too_hot(max(energies))
        return energies

    def _estimate(self, kt: float, missed: float = 0.0) -> float:
        """Return the N_0 at which the quick census, and the atoms that it has ``missed``, make up the total."""
        if self._surplus(self._fewest, kt) + missed > 0:
            raise self._too_hot(kt)
        if self._surplus(self._atoms, kt) + missed <= 0:
            return self._atoms
        n0 = root(lambda x: self._surplus(x, kt) + missed, self._fewest, self._atoms, 1e-7 * self._fewest)
        if not math.isclose(self._surplus(n0, kt), -missed, abs_tol=MISCOUNT * self._atoms / 2):
            raise collapse_error(self._asked, self._units)  # the search ended at the edge of stability
        return float(f"{n0:.7g}")

    def _with_condensate(self, n0: float) -> Method:
        if self._latest.plan.n0 != n0:
            plan = self.method.plan
            fixed = plan.parameters.replace(n0=n0, method=plan.method, e_cut=plan.e_cut, e_margin=plan.e_margin)
            self._latest = _method(fixed.replace(**{name: getattr(fixed, name) for name in TIMING}), self.method)
        return self._latest

    def method_at(self, kt: float) -> Method:
        """Correct the quick census by the method's own count, until that comes to ``atoms``."""
        if kt not in self._numbers:
            n0 = self._estimate(kt)
            for _ in range(6):
                surplus = self._with_condensate(n0).census.atoms(kt, n0) - self._atoms
                if abs(surplus) <= MISCOUNT * self._atoms:
                    break
                n0 = self._estimate(kt, surplus - self._surplus(n0, kt))
            self._numbers[kt] = n0
        return self._with_condensate(self._numbers[kt])


def make_gas(asked: Parameters, earlier: Gas | None = None) -> Gas:
    """Return the gas that was asked for, reusing the stages of an ``earlier`` one that still hold."""
    return (CountedGas if asked.atoms else Gas)(asked, earlier.method if earlier else None)
