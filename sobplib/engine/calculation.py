"""Parameters in, stages out: this joins the physics to the cache and the threads."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any, TypeVar

import numpy as np

from ..errors import InputError
from ..inputs.parameters import Parameters
from ..inputs.units import trap_units
from ..machine import in_lanes, one_blas_thread
from ..physics import cloud as clouds
from ..physics.cloud import Cloud, CloudSums
from ..physics.condensate import Condensate, UnstableError, solve_condensate
from ..physics.drive import Drive
from ..physics.interpolation import octave_count, resonance_edges
from ..physics.oscillator import Array
from ..physics.pairs.sums import PairSums, pair_sums, sum_pairs
from ..physics.pairs.vertices import BlockPair, Vertices, block_pairs, compute_vertices
from ..physics.quasiparticles import Block, Mode, highest_m, solve_block
from ..physics.response import Response, build_response
from ..store.cache import Cache
from .planning import collapse_error, make_drive, make_plan

T = TypeVar("T")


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
        self._cache = Cache()
        self._trap = (self.units.kappa, self.units.g, self._plan.limit, self._plan.reach)
        self._kept: dict[Any, Any] = {}
        self._inherited: dict[Any, Any] = {}

    def __repr__(self) -> str:
        return f"<Calculation of mode {self.parameters.mode} at e_cut {self.e_cut:g}, e_margin {self.e_margin:g}>"

    def replace(self, /, **changes: Any) -> Calculation:
        """Return the calculation with some parameters changed. It reuses every stage that still holds."""
        other = Calculation(self.parameters, **changes)
        other._cache, other._inherited = self._cache, self._kept
        return other

    @one_blas_thread()
    def _stage(self, kind: type[T], inputs: tuple[Any, ...], compute: Callable[[], T]) -> T:
        key = (kind.__name__, *self._trap, *inputs)
        if key not in self._kept:
            try:
                self._kept[key] = self._inherited.get(key) or self._cache.fetch(kind, key, compute)
            except UnstableError:
                raise collapse_error(self.parameters, self.units) from None
            if kind in (CloudSums, PairSums):
                self._cache.prune()
        return self._kept[key]

    @cached_property
    def condensate(self) -> Condensate:
        """The ground state."""
        return self._stage(Condensate, (), lambda: solve_condensate(*self._trap[:3], self._plan.preview))

    def _block(self, m: int, parity: int) -> Block:
        """Return a block without keeping it, so that the modes stream through the cache."""
        condensate, key = self.condensate, ("Block", *self._trap, abs(m), parity)
        return self._cache.fetch(Block, key, lambda: solve_block(condensate, m, parity, self._plan.reach))

    @one_blas_thread()
    def block(self, m: int, parity: int) -> Block:
        """Return the modes with this |m| and z-parity, up to e_cut + e_margin."""
        if parity not in (0, 1) or m != int(m):
            raise InputError(f"block {m},{parity} does not exist: m is a whole number, and the parity is 0 or 1")
        return self._block(int(m), int(parity)).below(self.e_cut + self.e_margin)

    @property
    def highest_m(self) -> int:
        """A bound on |m|: every block above it is empty."""
        return highest_m(self.condensate, self.e_cut + self.e_margin)

    @cached_property
    def _ground_block(self) -> Block:
        return self.block(0, 0)

    @cached_property
    def _driven_block(self) -> Block:
        return self.block(*self.parameters.mode[:2])

    @cached_property
    def mode(self) -> Mode:
        """The driven mode."""
        return replace(self._driven_block.mode(self.parameters.mode[2]), label=self.parameters.mode)

    @cached_property
    @one_blas_thread()
    def _drive(self) -> Drive:
        return make_drive(self.parameters, self.units, self.condensate, self._driven_block, self.mode)

    @property
    def drive_amplitude(self) -> float:
        """P_p0, the matrix element of the drive between the condensate and the mode."""
        return self._drive.amplitude

    @cached_property
    def drive_shares(self) -> Array:
        """The fraction of the drive's strength that goes to each mode of the driven block.

        Its largest entry picks out the mode that has the drive's shape, whatever its n.
        """
        return self._drive.shares(self._driven_block)

    @property
    def mode_gap(self) -> float:
        """The distance from the driven mode to the nearest other mode of its block."""
        others = np.delete(self._driven_block.energies, self.parameters.mode[2] - 1)
        return float(np.abs(others - self.mode.energy).min(initial=np.inf))

    @one_blas_thread()
    def vertices(self, m: int, parity: int) -> Vertices:
        """Return the vertices from block (m, parity) to the block that the driven mode joins it to."""
        m_driven, parity_driven, _ = self.parameters.mode
        source, target = self.block(m, parity).below(self.e_cut), self.block(m + m_driven, parity ^ parity_driven)
        if not (source.energies.size and target.energies.size):
            raise InputError(f"block {m},{parity} or its target has no modes below the cutoff; choose a lower |m|")
        return compute_vertices(self.condensate, self._drive, source, target)

    @cached_property
    def _octaves(self) -> int:
        lowest = min(self.block(m, 0).energies.min(initial=1.0) for m in (0, 2))
        # The dipole modes lie at 1 and kappa; only those of blocks (0, 0) and (2, 0) can sink further.
        return octave_count(self.e_cut, 0.99 * min(lowest, self.units.kappa))

    def _sum_cloud(self) -> CloudSums:
        condensate, octaves, plan = self.condensate, self._octaves, self._plan

        def work(lane: Sequence[tuple[int, int]]) -> Array:
            return clouds.sum_fields(condensate, (self._block(*label) for label in lane), self.e_cut, octaves)

        labels = [(m, parity) for m in range(highest_m(condensate, self.e_cut) + 1) for parity in (0, 1)]
        fields = sum(in_lanes(work, labels, plan.lanes, plan.workers, "modes"), np.zeros(()))
        return clouds.cloud_sums(condensate, fields, self.e_cut)

    @cached_property
    def _cloud_sums(self) -> CloudSums:
        return self._stage(CloudSums, (self.e_cut,), self._sum_cloud)

    def _sum_pairs(self) -> PairSums:
        condensate, drive, octaves, plan = self.condensate, self._drive, self._octaves, self._plan
        top = self.e_cut + self.e_margin
        edges = resonance_edges(self.mode.energy, plan.finest_gamma, self.e_cut + top + 1)

        def with_blocks(pair: BlockPair) -> tuple[BlockPair, Block, Block]:
            source = self._block(*pair.source).below(top)
            same = (source.m, source.parity) == pair.target
            return pair, source, source if same else self._block(*pair.target).below(top)

        def work(lane: Sequence[BlockPair]) -> tuple[Array, Array]:
            return sum_pairs(condensate, drive, map(with_blocks, lane), self.e_cut, octaves, edges)

        pairs = block_pairs(self.mode.basis.m, self.mode.basis.parity, self.highest_m)
        lanes = in_lanes(work, pairs, plan.lanes, plan.workers, "pairs")
        table, candidates = next(lanes)
        for more, further in lanes:
            table += more
            candidates = np.concatenate([candidates, further])
        return pair_sums(table, candidates, self.e_cut, edges)

    @cached_property
    def _pair_sums(self) -> PairSums:
        (m, parity, n), drive = self.parameters.mode, self._drive
        inputs = (self.e_cut, self.e_margin, abs(m), parity, n, drive.powers, drive.sharpness, self._plan.finest_gamma)
        return self._stage(PairSums, inputs, self._sum_pairs)

    def _thermal_energies(self, parameters: Parameters) -> list[float]:
        """Return kT for each temperature in ``parameters``; by default t = 0, 0.1, ... 0.9."""
        if parameters.temperature_nk is not None:
            return [value / self.units.energy_nk for value in parameters.temperature_nk]
        reduced = parameters.reduced_temperature or [i / 10 for i in range(10)]
        energies = [clouds.thermal_energy(self._cloud_sums, self.units.kappa, t, parameters.n0) for t in reduced]
        if np.inf in energies:
            raise InputError(f"reduced_temperature {max(reduced)} is too close to 1 to be reached; lower it")
        return energies

    def _cloud(self, kt: float, halvings: int = 0) -> Cloud:
        n0, semiclassical = self.parameters.n0, self.parameters.semiclassical
        stages = self.condensate, self._cloud_sums, self._ground_block
        return clouds.equilibrium_cloud(*stages, kt, n0, semiclassical, halvings)

    @one_blas_thread()
    def cloud(self, *, temperature_nk: float | None = None, reduced_temperature: float | None = None) -> Cloud:
        """Return the thermal cloud at one temperature, given in either way."""
        asked = Parameters(
            temperature_nk=temperature_nk, reduced_temperature=reduced_temperature, n0=self.parameters.n0
        )
        if len(asked.temperature_nk or asked.reduced_temperature or ()) != 1:
            raise InputError("give one value, as temperature_nk or as reduced_temperature")
        return self._cloud(self._thermal_energies(asked)[0])

    @one_blas_thread()
    def clouds(self) -> list[Cloud]:
        """Return the cloud at each temperature in the parameters."""
        return [self._cloud(kt) for kt in self._thermal_energies(self.parameters)]

    def _response(self, cloud: Cloud) -> Response:
        stages = self.condensate, self._driven_block, self._drive, cloud, self._pair_sums
        return build_response(*stages, self.parameters.gamma, self._plan.finest_gamma)

    @one_blas_thread()
    def response(self, *, temperature_nk: float | None = None, reduced_temperature: float | None = None) -> Response:
        """Return the driven mode's response at one temperature. Only the first call sums over pairs."""
        return self._response(self.cloud(temperature_nk=temperature_nk, reduced_temperature=reduced_temperature))

    @one_blas_thread()
    def responses(self) -> list[Response]:
        """Return the response at each temperature in the parameters."""
        return [self._response(cloud) for cloud in self.clouds()]
