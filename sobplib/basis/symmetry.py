"""The two symmetries. Each says which blocks there are, how large, and how they pair, and makes their bases."""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import product, starmap
from typing import ClassVar

from ..numerics.machine import Memory
from ..trap.harmonic import Trap
from .axial import Basis, Grid, gauss_grid
from .bases import OscillatorStates, Quadrature
from .cartesian import CartesianBasis, CartesianGrid, cartesian_grid
from .labels import AnyBlock, BlockLabel, BlockPair, Parities
from .meshes import Mesh, Rays, Rings
from .shapes import AXIAL_SHAPES, PRODUCTS


@dataclass(frozen=True)
class Symmetry:
    """A trap, and the way in which its modes fall into blocks.

    Attributes
    ----------
    ground, softened : the condensate's block, and the blocks whose modes can sink below every dipole.
    mesh : the kind of mesh on which the orbits read a field.
    names : of the modes that a list of them shows.
    is_bulky : whether the blocks and the grids have three dimensions, so that whole ones are rarely affordable.
    """

    trap: Trap
    ground: ClassVar[AnyBlock]
    softened: ClassVar[tuple[AnyBlock, ...]]
    mesh: ClassVar[type[Mesh]]
    names: ClassVar[tuple[str, ...]]
    is_bulky: ClassVar[bool]

    basis: ClassVar[Callable[..., OscillatorStates]]  # of a block, up to a limit; by default the condensate's
    grid: ClassVar[Callable[..., Quadrature]]  # that is exact for a product of so many states, times a Gaussian
    block_size: ClassVar[Callable[..., float]]  # about how many states the largest block has
    block_count: ClassVar[Callable[..., float]]  # times a power of that, the work and the memory for all blocks
    iteration_memory: ClassVar[Callable[..., Memory]]  # for a condensate and so many of a block's lowest modes
    rough_level: ClassVar[Callable[..., float]]  # about how far above the ground state a block's n-th state lies
    blocks: ClassVar[Callable[..., list[AnyBlock]]]  # up to a bound on m, and without those of negative m
    pairs: ClassVar[Callable[..., list[BlockPair]]]  # of blocks that a driven mode joins
    widths: ClassVar[Callable[..., list[float]]]  # along x, y and z, from those along the axes of a field

    @property
    def rounder(self) -> str:
        """The advice to make the trap less extreme, in the names that it probably has."""
        has_radial_unit = self.trap.x == 1 and not self.is_bulky
        return "bring nu_z_hz closer to nu_r_hz" if has_radial_unit else "bring the trap's frequencies closer together"

    def floor(self, block: AnyBlock) -> float:
        """Return the energy of a block's lowest surface mode in a large condensate. No mode of the block is lower."""
        return (block[0] * self.trap.x**2 + sum(block[1:-1]) * self.trap.y**2 + block[-1] * self.trap.z**2) ** 0.5

    def pair_work(self, limit: float) -> float:
        """Return the work of the quantum sums. One unit is a little under a second on two cores."""
        return self.block_size(limit) ** 3 * self.block_count(limit) / 1e10

    def block_memory(self, limit: float) -> Memory:
        """Return the memory that it takes to solve whole blocks."""
        size = self.block_size(limit)
        return Memory(32 * size**2 + 2 * self.block_count(limit) ** 3, 90 * size**2)


class Axial(Symmetry):
    """Blocks (m, parity), in a trap whose axis is called z."""

    ground = BlockLabel(0, 0)
    softened = ground, BlockLabel(2, 0)
    mesh = Rings
    names = tuple(AXIAL_SHAPES)
    is_bulky = False

    def basis(self, limit: float, block: AnyBlock = ground) -> Basis:
        return Basis(self.trap, limit, BlockLabel(*block).unsigned)

    def grid(self, limit: float, factors: int = 4, sharpness: float = 0.0) -> Grid:
        return gauss_grid(self.trap, limit, factors, sharpness)

    def block_size(self, limit: float) -> float:
        return (limit / self.trap.x + 2) * (limit + 2 * self.trap.z) / (8 * self.trap.z)

    def block_count(self, limit: float) -> float:
        return limit / self.trap.x

    def iteration_memory(self, limit: float, count: int) -> Memory:
        size = self.block_size(limit)
        return Memory(10 * size**2 + 50 * size * count)

    def widths(self, z: float, r: float) -> list[float]:
        return [r / 2**0.5, r / 2**0.5, z]

    def rough_level(self, block: AnyBlock, n: int) -> float:
        return abs(block[0]) * self.trap.x + (8 * self.trap.x * self.trap.z * (n - 1)) ** 0.5

    def blocks(self, highest_m: int) -> list[AnyBlock]:
        return [BlockLabel(m, parity) for m in range(highest_m + 1) for parity in (0, 1)]

    def pairs(self, driven: AnyBlock, highest_source: int, highest_m: int) -> list[BlockPair]:
        """List the pairs of blocks for a driven mode, in chains: one pair's target is the next one's source.

        The mode takes the source m_l to the target m_l + m. The mirrored jump goes from -(m_l + m) to -m_l, so only
        sources from -m/2 up are listed, and each stands for its mirrored jump unless it is its own. With m = 0, the
        sources m_l and -m_l give the same sum, so one of them counts twice.
        """
        m, parity = driven = driven.unsigned  # type: ignore[misc]
        pairs = []
        for source in starmap(BlockLabel, product(range(-(m // 2), highest_m - m + 1), (0, 1))):
            same_m = abs(source.m) == source.m + m
            is_mirror = same_m and parity and source.parity  # of the pair of even parity
            if abs(source.m) <= highest_source and not is_mirror:
                pairs.append(
                    BlockPair(source, source.times(driven), 1 if m else source.copies, parity > 0 or not same_m)
                )

        def chain(pair: BlockPair) -> tuple[int, int]:
            links, rest = divmod(pair.source[0], m)
            return rest, (pair.source[1] + links * parity) % 2

        return sorted(pairs, key=chain) if m else pairs


class Cartesian(Symmetry):
    """Eight blocks, by their parities in x, y and z. A bound on m means nothing here."""

    ground = Parities(0, 0, 0)
    softened = tuple(starmap(Parities, product((0, 1), repeat=3)))
    mesh = Rays
    names = *PRODUCTS, *AXIAL_SHAPES
    is_bulky = True

    def basis(self, limit: float, block: AnyBlock = ground) -> CartesianBasis:
        return CartesianBasis(self.trap, limit, Parities(*block))

    def grid(self, limit: float, factors: int = 0, sharpness: float = 0.0) -> CartesianGrid:
        """Return the grid that is exact for a product of so many states, times a Gaussian.

        A matrix of phi^2 has four, but phi is smooth, so three give every mode to six digits with half the points.
        A basis that is too large for whole blocks serves only the lowest modes, and for those two do as well.
        """
        return cartesian_grid(self.trap, limit, factors or (3 if self.block_size(limit) < 8000 else 2), sharpness)

    def block_size(self, limit: float) -> float:
        return (limit + 2 * self.trap.zero_point) ** 3 / (48 * self.trap.product)

    def block_count(self, limit: float) -> float:
        return 16.0

    def iteration_memory(self, limit: float, count: int) -> Memory:
        return Memory(self.block_size(limit) * (8e3 + 200 * count))

    def widths(self, z: float, y: float, x: float) -> list[float]:
        return [x, y, z]

    def rough_level(self, block: AnyBlock, n: int) -> float:
        return (48 * self.trap.product * (n - 1)) ** (1 / 3)

    def blocks(self, highest_m: int) -> list[AnyBlock]:
        return list(self.softened)

    def pairs(self, driven: AnyBlock, highest_source: int, highest_m: int) -> list[BlockPair]:
        """List the pairs of blocks for a driven mode. Unless that is even, each pair also stands for its reverse."""
        targets = {source: source.times(driven) for source in self.softened}
        return [
            BlockPair(source, target, 1, source != target) for source, target in targets.items() if source <= target
        ]
