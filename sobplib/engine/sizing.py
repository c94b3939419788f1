"""What a problem costs, from its inputs alone, and the size limit."""

from __future__ import annotations

from dataclasses import dataclass

from ..errors import InputError
from ..machine import cores, setting
from ..physics.trap import Trap

MEMORY_GB = 4.0
SLOW_BLOCK = 600  # states, above which a block that every run reads is worth its place in the cache


@dataclass(frozen=True)
class Scales:
    """The trap, the condensate's eigenvalue and the mode's energy, which set every cutoff."""

    trap: Trap
    eigenvalue: float
    epsilon: float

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


def block_size(trap: Trap, limit: float) -> float:
    """Return about how many states the largest block has."""
    return (limit + 2) * (limit + 2 * trap.z) / (8 * trap.z)


def pair_work(trap: Trap, limit: float) -> float:
    """Return the work of the quantum sums. One unit is a little under a second on two cores."""
    return block_size(trap, limit) ** 3 * limit / 1e10


def workers_within_limit(shared: float, each: float, states: float, cure: str) -> int:
    """Return how many threads of ``each`` bytes fit beside the ``shared`` ones, and refuse if not even one does."""
    shared, each, allowed = (3e8 + shared) / 1e9, each / 1e9, setting("SOBP_MEMORY_GB", MEMORY_GB)
    if shared + each > allowed:
        raise InputError(
            f"this problem would need about {shared + each:,.1f} GB of memory, for blocks of {states:,.0f} states, "
            f"and the limit is {allowed:g} GB; {cure}, or raise the limit with SOBP_MEMORY_GB"
        )
    return min(cores(), int((allowed - shared) / each))


def block_bytes(trap: Trap, limit: float) -> tuple[float, float]:
    """Return the memory for whole blocks of modes: what all threads share, and what each needs."""
    size = block_size(trap, limit)
    return 32 * size**2 + 2 * limit**3, 90 * size**2


def held_bytes(trap: Trap, limit: float) -> float:
    """Return the size of all blocks if they stay in memory, else 0. Small ones are not worth the disk."""
    total = 2 * block_size(trap, limit) ** 2 * limit
    return total if total < min(3e8, 1e8 * setting("SOBP_MEMORY_GB", MEMORY_GB)) else 0.0
