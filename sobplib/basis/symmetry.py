"""The two symmetries. Each says which blocks there are, how large, and how they pair, and makes their bases."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import product
from typing import ClassVar

from ..trap.harmonic import Trap
from .axial import Basis, Grid, gauss_grid
from .cartesian import CartesianBasis, CartesianGrid, cartesian_grid
from .labels import AnyBlock, BlockLabel, BlockPair, Parities


@dataclass(frozen=True)
class Axial:
    """Blocks (m, parity), in a trap whose axis is called z."""

    trap: Trap
    ground: ClassVar[AnyBlock] = BlockLabel(0, 0)
    softened: ClassVar[tuple[AnyBlock, ...]] = (ground, BlockLabel(2, 0))  # whose modes can sink below every dipole

    def basis(self, limit: float, block: AnyBlock = ground) -> Basis:
        """Return the states of a block."""
        return Basis(self.trap.z, limit, abs(block[0]), block[1], self.trap.x)

    def grid(self, limit: float, factors: int = 4, sharpness: float = 0.0) -> Grid:
        """Return the grid that is exact for a product of so many states, times a Gaussian."""
        return gauss_grid(self.trap.z, limit, factors, sharpness, self.trap.x)

    def block_size(self, limit: float) -> float:
        """Return about how many states the largest block has."""
        return (limit / self.trap.x + 2) * (limit + 2 * self.trap.z) / (8 * self.trap.z)

    def block_count(self, limit: float) -> float:
        """Return the number that, times a power of `block_size`, measures the work and the memory for all blocks."""
        return limit / self.trap.x

    def rough_level(self, block: AnyBlock, n: int) -> float:
        """Return about how far above the ground state a block's n-th state lies."""
        return abs(block[0]) * self.trap.x + (8 * self.trap.x * self.trap.z * (n - 1)) ** 0.5

    def blocks(self, highest_m: int) -> list[AnyBlock]:
        """Return the blocks with m >= 0."""
        return [BlockLabel(m, parity) for m in range(highest_m + 1) for parity in (0, 1)]

    def pairs(self, driven: AnyBlock, highest_source: int, highest_m: int) -> list[BlockPair]:
        """List the pairs of blocks for a driven mode, in chains: one pair's target is the next one's source."""
        m, parity = driven = driven.unsigned  # type: ignore[misc]
        pairs = []
        for source in map(BlockLabel._make, product(range(-(m // 2), highest_m - m + 1), (0, 1))):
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


@dataclass(frozen=True)
class Cartesian:
    """Eight blocks, by their parities in x, y and z. A bound on m means nothing here."""

    trap: Trap
    ground: ClassVar[AnyBlock] = Parities(0, 0, 0)
    softened: ClassVar[tuple[AnyBlock, ...]] = tuple(map(Parities._make, product((0, 1), repeat=3)))

    def basis(self, limit: float, block: AnyBlock = ground) -> CartesianBasis:
        """Return the states of a block."""
        return CartesianBasis(self.trap, limit, Parities(*block))

    def grid(self, limit: float, factors: int = 0, sharpness: float = 0.0) -> CartesianGrid:
        """Return the grid that is exact for a product of so many states, times a Gaussian.

        A matrix of phi^2 has four, but phi is smooth, so three give every mode to six digits with half the points.
        A basis that is too large for whole blocks serves only the lowest modes, and for those two do as well.
        """
        return cartesian_grid(self.trap, limit, factors or (3 if self.block_size(limit) < 8000 else 2), sharpness)

    def block_size(self, limit: float) -> float:
        """Return about how many states the largest block has."""
        return (limit + 2 * self.trap.zero_point) ** 3 / (48 * self.trap.product)

    def block_count(self, limit: float) -> float:
        """Return the number that, times a power of `block_size`, measures the work and the memory for all blocks."""
        return 16.0

    def rough_level(self, block: AnyBlock, n: int) -> float:
        """Return about how far above the ground state a block's n-th state lies."""
        return (48 * self.trap.product * (n - 1)) ** (1 / 3)

    def blocks(self, highest_m: int) -> list[AnyBlock]:
        """Return all blocks."""
        return list(self.softened)

    def pairs(self, driven: AnyBlock, highest_source: int, highest_m: int) -> list[BlockPair]:
        """List the pairs of blocks for a driven mode. Unless that is even, each pair also stands for its reverse."""
        targets = {source: source.times(driven) for source in self.softened}
        return [
            BlockPair(source, target, 1, source != target) for source, target in targets.items() if source <= target
        ]


Symmetry = Axial | Cartesian
