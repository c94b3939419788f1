"""The scales of a problem, and the cutoffs and the efforts that a method chooses for them."""

from dataclasses import dataclass

from ..basis.symmetry import Symmetry
from ..numerics.machine import memory_limit
from ..trap.harmonic import Trap

_HELD_BYTES = 3e8  # of blocks that stay in memory, unless that is over a tenth of its limit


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


def held_bytes(symmetry: Symmetry, limit: float) -> float:
    """Return the size of all blocks if they stay in memory, else 0. Small ones are not worth the disk."""
    total = 2 * symmetry.block_size(limit) ** 2 * symmetry.block_count(limit)
    return total if total < min(_HELD_BYTES, memory_limit() / 10) else 0.0
