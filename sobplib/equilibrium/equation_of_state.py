"""The equation of state: any two of the quantities that fix a gas in its trap give its N_0 and its temperature."""

import math
from collections.abc import Callable, Mapping
from dataclasses import astuple
from functools import lru_cache

import numpy as np
from scipy.optimize import brentq

from ..bogoliubov.condensate import UnstableError
from ..bogoliubov.lowest_modes import collapse_error, critical_coupling, rough_eigenvalue, small_condensate
from ..errors import InputError
from ..numerics.interpolation import lagrange_weights
from ..parameters import FREQUENCIES, Parameters
from ..trap.harmonic import Trap
from ..trap.units import trap_units
from .cloud import AtomNumber, count_atoms, no_modes
from .split import Split

MISCOUNT = 2e-4  # of the atoms, that may remain
SMALLEST_FRACTION = 0.01  # of the atoms, that still counts as a condensate
_OUT_OF_REACH = 1e3  # times the root of the trap's product: no method reaches a condensate with a higher lambda_0

_TRAP = ("species", "mass_u", "a_bohr", "theory", *FREQUENCIES)

Conditions = Mapping[str, float]  # one value each for two names of `STATE`
State = tuple[float, float]  # N_0 and kT


@lru_cache(maxsize=256)
def _rung(trap: Trap, g: float) -> tuple[float, AtomNumber]:
    """Return lambda_0, and a count of the whole cloud as waves, which needs no modes."""
    condensate = small_condensate(trap, g)
    split = Split(3.0 * trap.middle, smooth=True)
    return condensate.lambda_0, count_atoms(condensate, no_modes(condensate, split.e_cut), split)


class EquationOfState:
    """A quick count of the atoms in one trap, for a condensate of any size.

    A repulsive condensate is solved at couplings that are powers of two, and interpolated between those.
    """

    def __init__(self, parameters: Parameters) -> None:
        self._parameters = Parameters(**{name: getattr(parameters, name) for name in _TRAP}, n0=1)
        self.units = trap_units(self._parameters)  # its g is that of one atom
        self.trap = self.units.trap
        self._rounded = Trap(*(round(x, 12) for x in astuple(self.trap)))  # so that rescaled traps share their rungs

    def _rungs(self, n0: float) -> list[tuple[float, tuple[float, AtomNumber]]]:
        trap = self._rounded
        g = self.units.g * n0
        if g <= 0:
            return [(1.0, _rung(trap, g))]
        if rough_eigenvalue(trap, g) > _OUT_OF_REACH * math.sqrt(trap.product / trap.middle):
            raise InputError(f"a condensate of {n0:.3g} atoms is far too large for this library; check the units")
        powers = math.floor(math.log2(g)) + np.arange(-3, 2)
        return list(zip(lagrange_weights(powers, math.log2(g)), (_rung(trap, 2.0**k) for k in powers), strict=True))

    def cloud(self, n0: float, kt: float) -> float:
        """Return the number of atoms outside the condensate."""
        return float(sum(weight * (number.atoms(kt, n0) - n0) for weight, (_, number) in self._rungs(n0)))

    def chemical_potential_nk(self, n0: float) -> float:
        """Return lambda_0 in nK."""
        rungs = self._rungs(n0)
        if len(rungs) == 1:
            return self.units.energy_nk * rungs[0][1][0]
        return self.units.energy_nk * math.exp(sum(weight * math.log(value) for weight, (value, _) in rungs))

    def _with_potential(self, nanokelvin: float) -> float:
        """Return the N_0 whose lambda_0 this is."""
        trap = self.trap
        g = self.units.g
        if not g:
            raise InputError("with a_bohr = 0 every condensate has the same chemical potential; give n0 in its place")
        # Without the kinetic energy, a repulsive condensate would need more atoms.
        most = (2 * nanokelvin / self.units.energy_nk) ** 2.5 * 4 * np.pi / (15 * trap.product * g)
        most = max(most, 2.0) if g > 0 else critical_coupling(trap) / g

        def excess(log_n0: float) -> float:
            return math.copysign(1, g) * (self.chemical_potential_nk(math.exp(log_n0)) - nanokelvin)

        low = math.log(most)
        if excess(low) < 0:
            raise InputError(f"the attractive gas collapses before chemical_potential_nk falls to {nanokelvin:g}")
        while excess(low := max(low - 0.5, 0.0)) > 0:
            if not low:
                side = "above" if g > 0 else "below"
                empty = self.chemical_potential_nk(1)
                raise InputError(
                    f"chemical_potential_nk must be {side} {empty:.4g} in this trap, and not {nanokelvin:g}; "
                    "it includes the trap's zero-point energy"
                )
        return float(f"{math.exp(brentq(excess, low, min(low + 0.5, math.log(most)), xtol=1e-9)):.7g}")

    def condensate(self, conditions: Conditions) -> float | None:
        """Return N_0, if the conditions give it without a count of the cloud."""
        if "chemical_potential_nk" in conditions:
            return self._with_potential(conditions["chemical_potential_nk"])
        if "atoms" in conditions and "condensate_fraction" in conditions:
            return max(conditions["atoms"] * conditions["condensate_fraction"], 1.0)
        return conditions.get("n0")

    def thermal_energy(self, conditions: Conditions, n0: float, cloud: Callable[[float], float]) -> float:
        """Return kT for a known condensate, with ``cloud(kT)`` atoms outside it."""
        if "temperature_nk" in conditions:
            return conditions["temperature_nk"] / self.units.energy_nk
        t = conditions.get("reduced_temperature")
        fraction = conditions.get("condensate_fraction")
        atoms = n0 / fraction if fraction else conditions.get("atoms", 0.0)

        def excess(kt: float) -> float:
            count = n0 + cloud(kt)
            return count - atoms if t is None else kt - t * self.trap.critical_energy(count)

        if excess(0.0) > 0:
            raise InputError(
                f"a condensate of {n0:.5g} atoms makes a gas of {n0 + cloud(0.0):.5g} even at T = 0, which is more "
                f"than {atoms:.5g}; {'lower condensate_fraction' if fraction else 'raise atoms'}"
            )
        start = (self.trap.product * n0) ** (1 / 3)
        for upper in start * 2.0 ** np.arange(6):
            if excess(upper) >= 0:
                return brentq(excess, 0, upper, xtol=1e-13)
        raise InputError("this gas is at or too close to its critical temperature; lower the temperature")

    def surplus(self, n0: float, kt: float, atoms: float) -> float:
        """Return how many more than ``atoms`` the gas holds. One that collapses counts as far too many."""
        try:
            return n0 + self.cloud(n0, kt) - atoms
        except UnstableError:
            return atoms

    def _collapse(self, atoms: float) -> InputError:
        counted = self._parameters.replace(atoms=atoms)
        return collapse_error(counted, trap_units(counted))

    def check_condensed(self, atoms: float, kt: float, missed: float = 0.0) -> None:
        """Refuse a temperature that leaves these atoms no condensate, and say where it ends."""
        fewest = max(SMALLEST_FRACTION * atoms, 1.0)
        nanokelvin = self.units.energy_nk
        if self.surplus(fewest, kt, atoms) + missed <= 0:
            return
        if self.surplus(fewest, 0.0, atoms) >= atoms:
            raise self._collapse(atoms)
        critical = self.trap.critical_energy(atoms)
        cold = self.surplus(fewest, 0.0, atoms) < 0 < self.surplus(fewest, kt, atoms)
        limit = brentq(lambda x: self.surplus(fewest, x, atoms), 0, kt, xtol=1e-6 * kt) if cold else kt
        raise InputError(
            f"atoms = {atoms:g} hold no condensate at {kt * nanokelvin:.4g} nK (t = {kt / critical:.3g}); it falls "
            f"below {SMALLEST_FRACTION:.0%} of them near {limit * nanokelvin:.4g} nK (t = {limit / critical:.3g}), "
            "so lower the temperature or raise atoms"
        )

    def number(self, atoms: float, kt: float, missed: float = 0.0) -> float:
        """Return the N_0 at which the quick count, and the atoms that it has ``missed``, make up the total."""
        self.check_condensed(atoms, kt, missed)
        if self.surplus(atoms, kt, atoms) + missed <= 0:
            return atoms
        fewest = max(SMALLEST_FRACTION * atoms, 1.0)
        n0 = brentq(lambda x: self.surplus(x, kt, atoms) + missed, fewest, atoms, xtol=1e-7 * fewest)
        if not math.isclose(self.surplus(n0, kt, atoms), -missed, abs_tol=MISCOUNT * atoms / 2):
            raise self._collapse(atoms)  # the search ended at the edge of stability
        return float(f"{n0:.7g}")

    def state(self, conditions: Conditions, missed: Callable[[float, float], float] = lambda *_: 0.0) -> State:
        """Return N_0 and kT. ``missed(N_0, kT)`` is what a method's own count has over the quick one."""
        if (n0 := self.condensate(conditions)) is not None:
            known = n0
            try:
                if self.units.g < 0:
                    self._rungs(n0)  # it may collapse
                return n0, self.thermal_energy(conditions, n0, lambda kt: self.cloud(known, kt) + missed(known, kt))
            except UnstableError:
                fixed = self._parameters.replace(n0=n0)
                raise collapse_error(fixed, trap_units(fixed)) from None
        atoms = conditions["atoms"]
        kt = conditions.get("temperature_nk", 0.0) / self.units.energy_nk
        kt += conditions.get("reduced_temperature", 0.0) * self.trap.critical_energy(atoms)
        n0 = self.number(atoms, kt)
        for _ in range(6):
            more = missed(n0, kt)
            if abs(self.surplus(n0, kt, atoms) + more) <= MISCOUNT * atoms:
                break
            n0 = self.number(atoms, kt, more)
        return n0, kt
