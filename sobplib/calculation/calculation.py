"""A calculation as a user sees it: stage by stage, or run to its table."""

from __future__ import annotations

from copy import deepcopy
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..basis.labels import BlockLabel
from ..bogoliubov.condensate import Condensate
from ..bogoliubov.lowest_modes import find_lowest_modes
from ..bogoliubov.quasiparticles import Block, Mode, highest_m
from ..equilibrium.cloud import Cloud
from ..errors import InputError, warn
from ..io import journal
from ..io.results import Results
from ..kinds import Number
from ..numerics.arrays import Array
from ..numerics.machine import numerics
from ..parameters import Parameters, given_values, unit_doubts
from ..response.resolvent import Response
from ..self_energy.landau_beliaev.core import Coupling
from ..self_energy.landau_beliaev.vertices import Vertices, compute_vertices
from .gas import Gas, make_gas
from .mode_list import listing_modes, trap_modes
from .table import tabulate
from .uniform_gas import UniformGas


class Calculation:
    """One trap and one driven mode. Each stage is computed when it is first needed, and kept.

    Takes a `Parameters`, parameters by name, or both. Bad input raises `InputError` at once.

    With ``atoms`` each temperature has its own condensate. `cloud` and `response` use it, and `at` gives
    its stages; the stages here are those of the largest condensate.

    Attributes
    ----------
    parameters, units : what was asked for, with numbers for the times and gamma; and the trap's units.
    method : ``"quantum"``, ``"hybrid"`` or ``"orbits"``, whichever is in use.
    e_cut, e_margin : the cutoffs in use, in hbar omega_r.
    t_drive, t_obs : the end of the pulse and of the observation, in 1/omega_r.
    """

    def __init__(self, parameters: Parameters | None = None, /, **changes: Any) -> None:
        self._start((parameters or Parameters()).replace(**changes), None)
        self._warn_of_units(self._asked)

    def _warn_of_units(self, parameters: Parameters) -> None:
        """Warn once of each, here: a user who goes stage by stage never sees the notes of a `run`."""
        for doubt in unit_doubts(parameters):
            if doubt not in self._warned:
                self._warned.add(doubt)
                warn(doubt)

    @numerics()
    def _start(self, asked: Parameters, earlier: Gas | None) -> None:
        self._asked = asked
        self._gas = make_gas(asked, earlier)
        journal.enter("calculation", given_values(asked))
        self._warned: set[str] = set()
        self._stages = self._gas.stages
        plan = self._stages.plan
        self.parameters = self._gas.parameters
        self.units = plan.units
        self.method = plan.method.name
        self.e_cut = plan.e_cut
        self.e_margin = plan.e_margin
        self.t_drive = plan.t_drive
        self.t_obs = plan.t_obs

    def __repr__(self) -> str:
        cutoffs = f"e_cut {self.e_cut:g}, e_margin {self.e_margin:g}"
        return f"<Calculation of mode {self.parameters.mode} at {cutoffs}, by method {self.method}>"

    def _derived(self, asked: Parameters) -> Calculation:
        other = object.__new__(Calculation)
        other._start(asked, self._gas)
        other._warned = set(self._warned)
        other._warn_of_units(asked)
        return other

    def replace(self, /, **changes: Any) -> Calculation:
        """Return the calculation with some parameters changed. It reuses every stage that still holds.

        Whatever was left to ``auto`` is chosen anew.
        """
        return self._derived(self._asked.replace(**changes))

    @numerics()
    def at(self, *, temperature_nk: float | None = None, reduced_temperature: float | None = None) -> Calculation:
        """Return the calculation at one temperature, with the ``n0`` that the gas has there."""
        kt = self._thermal_energy(temperature_nk, reduced_temperature)
        parameters = self._gas.stages_at(kt).plan.parameters
        return self._derived(parameters.replace(temperature_nk=kt * self.units.energy_nk))

    @numerics()
    def find_mode(self, name: str) -> Mode:
        """Return the mode with this name or label, in a small basis of its own. It sums over nothing."""
        with listing_modes(self._asked):
            return find_lowest_modes(self._stages.plan.parameters.replace(mode=name, drive=None), self.units).mode

    @cached_property
    def condensate(self) -> Condensate:
        """The ground state."""
        return self._stages.condensate

    def _check_axis(self) -> None:
        if self._stages.plan.scales.symmetry.is_bulky:
            raise InputError(
                "this trap or this mode needs the Cartesian code, which has no blocks with an m; use find_mode"
            )

    @numerics()
    def block(self, m: int, parity: int) -> Block:
        """Return the modes with this |m| and z-parity, up to e_cut + e_margin."""
        self._check_axis()
        if parity not in (0, 1) or m != int(m):
            raise InputError(f"block {m},{parity} does not exist: m is a whole number, and the parity is 0 or 1")
        return deepcopy(self._stages.block(BlockLabel(int(m), int(parity))))

    @property
    def highest_m(self) -> int:
        """A bound on |m|: every block above it is empty."""
        self._check_axis()
        return highest_m(self.condensate, self.e_cut + self.e_margin)

    @cached_property
    def mode(self) -> Mode:
        """The driven mode."""
        return self._stages.mode

    @property
    def widths_um(self) -> Array:
        """The condensate's root mean square of x, of y and of z, in micrometres."""
        return self.units.length_um * self._stages.plan.lowest.frame.widths(self.condensate.widths)

    @numerics()
    def densities(self, x_um: ArrayLike, y_um: ArrayLike, z_um: ArrayLike) -> tuple[Array, Array]:
        """Return phi^2, and the change phi s that the driven mode makes in it, as arrays ``[z, y, x]``.

        The axes are the laboratory's, whatever the symmetry. A mode with an m is drawn as a standing wave.
        """
        points = [np.array(each, float, ndmin=1) / self.units.length_um for each in (x_um, y_um, z_um)]
        if any(each.ndim > 1 for each in points):
            raise InputError("x_um, y_um and z_um must each be a number or a list of points along that axis")
        frame = self._stages.plan.lowest.frame
        phi = frame.in_space(self.condensate.basis, self.condensate.coefficients, points)
        return phi**2, phi * frame.in_space(self.mode.basis, self.mode.s, points)

    @property
    def drive_amplitude(self) -> float:
        """P_p0, the matrix element of the drive between the condensate and the mode."""
        return self._stages.drive.amplitude

    @cached_property
    def drive_shares(self) -> Array:
        """The fraction of the drive's strength that goes to each mode of the driven block.

        Its largest entry picks out the mode that has the drive's shape, whatever its n.
        """
        return self._stages.drive.shares(self._stages.driven_block)

    @property
    def mode_gap(self) -> float:
        """The distance from the driven mode to the nearest other mode of its block."""
        others = np.delete(self._stages.driven_block.energies, self.mode.label.place)
        return float(np.abs(others - self.mode.energy).min(initial=np.inf))

    @numerics()
    def vertices(self, m: int, parity: int) -> Vertices:
        """Return the vertices from block (m, parity) to the block that the driven mode joins it to."""
        source = self.block(m, parity).below(self.e_cut)
        target = self.block(*BlockLabel(m, parity).times(self.mode.label.block))
        if not (source.energies.size and target.energies.size):
            raise InputError(f"block {m},{parity} or its target has no modes below the cutoff; choose a lower |m|")
        coupling = Coupling(self._stages.drive, tolerance=0)
        return compute_vertices(coupling, coupling.core(source), coupling.core(target))

    def _thermal_energy(self, temperature_nk: float | None, reduced_temperature: float | None) -> float:
        asked = Parameters(temperature_nk=temperature_nk, reduced_temperature=reduced_temperature)
        if len(asked.temperature_nk or asked.reduced_temperature or ()) != 1:
            raise InputError("give one value, as temperature_nk or as reduced_temperature")
        self._warn_of_units(asked)
        return self._gas.thermal_energies(asked)[0]

    @numerics()
    def cloud(self, *, temperature_nk: float | None = None, reduced_temperature: float | None = None) -> Cloud:
        """Return the thermal cloud at one temperature, given in either way."""
        kt = self._thermal_energy(temperature_nk, reduced_temperature)
        return self._gas.stages_at(kt).cloud(kt)

    @numerics()
    def clouds(self) -> list[Cloud]:
        """Return the cloud at each temperature in the parameters."""
        return [self._gas.stages_at(kt).cloud(kt) for kt in self._gas.thermal_energies(self.parameters)]

    @numerics()
    def response(
        self,
        *,
        temperature_nk: float | None = None,
        reduced_temperature: float | None = None,
        collision_factor: float = 1.0,
    ) -> Response:
        """Return the driven mode's response at one temperature. At one ``n0``, only the first call is long.

        ``collision_factor`` multiplies every collision rate, to show what collisions do. The real gas has 1.
        """
        factor = Number(0, 1000).parse("collision_factor", collision_factor)
        if factor != 1 and not self.parameters.collisions:
            raise InputError("collision_factor needs a calculation with collisions=True")
        return self._response(self._thermal_energy(temperature_nk, reduced_temperature), factor)

    def _response(self, kt: float, collision_factor: float = 1.0) -> Response:
        return self._gas.stages_at(kt).response(kt, collision_factor)

    @numerics()
    def responses(self) -> list[Response]:
        """Return the response at each temperature in the parameters."""
        return [self._response(kt) for kt in self._gas.thermal_energies(self.parameters)]


Source = Calculation | UniformGas | Parameters | None


def as_asked(source: Source) -> Parameters:
    """Return the parameters of a calculation as they were given, with nothing filled in."""
    if not isinstance(source, Source):
        raise InputError(f"source must be a Calculation or Parameters, not {source!r}; give other values by name")
    if isinstance(source, Calculation):
        return source._asked
    return source.parameters if isinstance(source, UniformGas) else source or Parameters()


@numerics()
def check(parameters: Parameters) -> None:
    """Raise `InputError` if a calculation would, and do nothing else."""
    if parameters.is_uniform:
        gas = UniformGas(parameters)
        gas.equation.state(gas.conditions()[0])
    else:
        make_gas(parameters)


def modes(source: Source = None, /, **changes: Any) -> list[dict[str, Any]]:
    """Return a trap's lowest modes and all that have a name, from the slowest up.

    Each has its ``label``, its ``names``, its Bogoliubov ``frequency_hz``, and how its ``widths`` move. With ``atoms``,
    the condensate holds them all. A gas without a trap gives the poles that it has at its first temperature.
    """
    asked = as_asked(source).replace(**changes)
    return UniformGas(asked).modes() if asked.is_uniform else trap_modes(asked)


def run(source: Source = None, /, **changes: Any) -> Results:
    """Compute one mode's energy, damping and phase at each temperature.

    Takes parameters by name, on top of a `Parameters`, a `UniformGas`, or a `Calculation` whose stages it reuses.
    What cannot be trusted raises an `AccuracyWarning`, and is listed in ``Results.notes``.
    """
    asked = as_asked(source).replace(**changes)
    fresh: set[str] = set()  # what was just warned of
    with numerics():
        if asked.is_uniform:
            results = UniformGas(asked).tabulate()
        else:
            if isinstance(source, Calculation):
                calculation = source.replace(**changes) if changes else source
            else:
                calculation = Calculation(asked)
            fresh = calculation._warned - getattr(source, "_warned", set())
            results = tabulate(calculation._gas)
    for note in results.notes:
        if note not in fresh:
            warn(note)
    return results
