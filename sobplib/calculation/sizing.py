"""What a problem costs, from its inputs alone, and the size limit."""

from __future__ import annotations

from dataclasses import dataclass

from ..basis.symmetry import Axial, Symmetry
from ..errors import InputError
from ..numerics.machine import cores, setting
from ..trap.harmonic import Trap

MEMORY_GB = 4.0
SLOW_BLOCK = 600  # states, above which a block that every run reads is worth its place in the cache


@dataclass(frozen=True)
class Scales:
    """The trap in its symmetry, the condensate's eigenvalue and the mode's energy, which set every cutoff."""

    symmetry: Symmetry
    eigenvalue: float
    epsilon: float

    @property
    def trap(self) -> Trap:
        """The trap."""
        return self.symmetry.trap

    @property
    def unit(self) -> float:
        """The energy in which every rule counts. It is 1 in a trap with the axis z."""
        return self.trap.middle

    @property
    def in_unit(self) -> tuple[float, ...]:
        """The eigenvalue, the mode's energy and the level spacing, in that `unit`."""
        return tuple(x / self.unit for x in (self.eigenvalue, self.epsilon, self.spacing))

    @property
    def spacing(self) -> float:
        """The level spacing in the tightest direction."""
        return self.trap.stiffest


@dataclass(frozen=True)
class Cutoffs:
    """Modes up to ``e_cut`` scatter up to ``e_margin`` higher. They are kept to ``reach``, in a basis ``limit``."""

    e_cut: float
    e_margin: float
    reach: float
    limit: float


@dataclass(frozen=True)
class OrbitBudget:
    """The orbits resolve ``finest_gamma`` within ``window`` of the mode, in about so many ``steps``."""

    finest_gamma: float
    window: float
    steps: float


@dataclass(frozen=True)
class CollisionBudget:
    """Collisions act above a split at ``e_cut``. Their trial functions take ``count`` short orbits.

    Each batch has a ``sample`` of each process.
    """

    e_cut: float
    count: float
    sample: int


def pair_work(symmetry: Symmetry, limit: float) -> float:
    """Return the work of the quantum sums. One unit is a little under a second on two cores."""
    return symmetry.block_size(limit) ** 3 * symmetry.block_count(limit) / 1e10


def rounder(symmetry: Symmetry) -> str:
    """Return the advice to make a trap less extreme, in the names that it probably has."""
    has_axis_z = isinstance(symmetry, Axial) and symmetry.trap.x == 1
    return "bring nu_z_hz closer to nu_r_hz" if has_axis_z else "bring the trap's frequencies closer together"


def workers_within_limit(shared: float, each: float, states: float, cure: str) -> int:
    """Return how many threads of ``each`` bytes fit beside the ``shared`` ones, and refuse if not even one does."""
    shared = (3e8 + shared) / 1e9
    each = each / 1e9
    allowed = setting("SOBP_MEMORY_GB", MEMORY_GB)
    if shared + each > allowed:
        raise InputError(
            f"this problem would need about {shared + each:,.1f} GB of memory, for blocks of {states:,.0f} states, "
            f"and the limit is {allowed:g} GB; {cure}, or raise the limit with SOBP_MEMORY_GB"
        )
    return min(cores(), int((allowed - shared) / each))


def block_bytes(symmetry: Symmetry, limit: float) -> tuple[float, float]:
    """Return the memory for whole blocks of modes: what all threads share, and what each needs."""
    size = symmetry.block_size(limit)
    return 32 * size**2 + 2 * symmetry.block_count(limit) ** 3, 90 * size**2


def survey_bytes(symmetry: Symmetry, limit: float, count: int) -> float:
    """Return the memory for a condensate and so many of a block's lowest modes, if they come from iteration."""
    size = symmetry.block_size(limit)
    return 10 * size**2 + 50 * size * count if isinstance(symmetry, Axial) else size * (8e3 + 200 * count)


def held_bytes(symmetry: Symmetry, limit: float) -> float:
    """Return the size of all blocks if they stay in memory, else 0. Small ones are not worth the disk."""
    total = 2 * symmetry.block_size(limit) ** 2 * symmetry.block_count(limit)
    return total if total < min(3e8, 1e8 * setting("SOBP_MEMORY_GB", MEMORY_GB)) else 0.0
