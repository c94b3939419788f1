"""The public face of a plan, its stages and its method."""

from __future__ import annotations

from functools import cached_property
from typing import Any

import numpy as np

from ..errors import InputError
from ..inputs.parameters import Parameters
from ..inputs.units import trap_units
from ..machine import one_blas_thread
from ..physics.cloud import Cloud
from ..physics.condensate import Condensate
from ..physics.oscillator import Array
from ..physics.pairs.vertices import Vertices, compute_vertices
from ..physics.quasiparticles import Block, Mode
from ..physics.response import Response
from .methods import Quantum
from .planning import make_plan
from .stages import Stages


class Calculation:
    """One trap and one driven mode. Each stage is computed when it is first needed, and kept.

    Takes a `Parameters`, parameters by name, or both. Bad input raises `InputError` at once.

    Attributes
    ----------
    parameters, units : what was asked for, and the trap's units.
    e_cut, e_margin : the cutoffs in use, in hbar omega_r.
    t_drive, t_obs : the end of the pulse and of the observation, in 1/omega_r.
    """

    @one_blas_thread()
    def __init__(self, parameters: Parameters | None = None, /, **changes: Any) -> None:
        self.parameters = (parameters or Parameters()).replace(**changes)
        self.units = trap_units(self.parameters)
        self._plan = make_plan(self.parameters, self.units)
        self.e_cut, self.e_margin = self._plan.e_cut, self._plan.e_margin
        self.t_drive = self.parameters.t_drive_ms / self.units.time_ms
        self.t_obs = self.parameters.t_obs_ms / self.units.time_ms
        self._stages = Stages(self._plan)
        self._method = Quantum(self._stages)

    def __repr__(self) -> str:
        return f"<Calculation of mode {self.parameters.mode} at e_cut {self.e_cut:g}, e_margin {self.e_margin:g}>"

    def replace(self, /, **changes: Any) -> Calculation:
        """Return the calculation with some parameters changed. It reuses every stage that still holds."""
        other = Calculation(self.parameters, **changes)
        other._stages = Stages(other._plan, self._stages)
        other._method = Quantum(other._stages)
        return other

    @cached_property
    def condensate(self) -> Condensate:
        """The ground state."""
        return self._stages.condensate

    @one_blas_thread()
    def block(self, m: int, parity: int) -> Block:
        """Return the modes with this |m| and z-parity, up to e_cut + e_margin."""
        if parity not in (0, 1) or m != int(m):
            raise InputError(f"block {m},{parity} does not exist: m is a whole number, and the parity is 0 or 1")
        return self._stages.block(int(m), int(parity))

    @property
    def highest_m(self) -> int:
        """A bound on |m|: every block above it is empty."""
        return self._stages.highest_m

    @cached_property
    def mode(self) -> Mode:
        """The driven mode."""
        return self._stages.mode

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
        others = np.delete(self._stages.driven_block.energies, self.parameters.mode[2] - 1)
        return float(np.abs(others - self.mode.energy).min(initial=np.inf))

    @one_blas_thread()
    def vertices(self, m: int, parity: int) -> Vertices:
        """Return the vertices from block (m, parity) to the block that the driven mode joins it to."""
        m_driven, parity_driven, _ = self.parameters.mode
        source, target = self.block(m, parity).below(self.e_cut), self.block(m + m_driven, parity ^ parity_driven)
        if not (source.energies.size and target.energies.size):
            raise InputError(f"block {m},{parity} or its target has no modes below the cutoff; choose a lower |m|")
        return compute_vertices(self.condensate, self._stages.drive, source, target)

    @one_blas_thread()
    def cloud(self, *, temperature_nk: float | None = None, reduced_temperature: float | None = None) -> Cloud:
        """Return the thermal cloud at one temperature, given in either way."""
        asked = Parameters(
            temperature_nk=temperature_nk, reduced_temperature=reduced_temperature, n0=self.parameters.n0
        )
        if len(asked.temperature_nk or asked.reduced_temperature or ()) != 1:
            raise InputError("give one value, as temperature_nk or as reduced_temperature")
        return self._method.cloud(self._method.thermal_energies(asked)[0])

    @one_blas_thread()
    def clouds(self) -> list[Cloud]:
        """Return the cloud at each temperature in the parameters."""
        return [self._method.cloud(kt) for kt in self._method.thermal_energies(self.parameters)]

    @one_blas_thread()
    def response(self, *, temperature_nk: float | None = None, reduced_temperature: float | None = None) -> Response:
        """Return the driven mode's response at one temperature. Only the first call sums over pairs."""
        return self._method.response(
            self.cloud(temperature_nk=temperature_nk, reduced_temperature=reduced_temperature).kt
        )

    @one_blas_thread()
    def responses(self) -> list[Response]:
        """Return the response at each temperature in the parameters."""
        return [self._method.response(cloud.kt) for cloud in self.clouds()]
