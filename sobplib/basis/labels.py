"""The labels of a block of modes and of one mode, with the selection rule."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

# Of x, p_x, y, p_y, z and p_z. About an axis, w = x + iy and its conjugate take the places of x and y.
Exponents = tuple[int, ...]


class BlockLabel(NamedTuple):
    """The symmetry that a block's modes share about an axis: exp(i m theta), and even (0) or odd (1) in z."""

    m: int
    parity: int

    @property
    def unsigned(self) -> BlockLabel:
        """The block with |m|, which has the same energies and the same functions of r and z."""
        return BlockLabel(abs(self.m), self.parity)

    @property
    def copies(self) -> int:
        """How many blocks have these energies."""
        return 2 if self.m else 1

    def turned(self, sign: int) -> BlockLabel:
        """Return the block, or with the sign -1 its complex conjugate."""
        return BlockLabel(sign * self.m, self.parity)

    def times(self, other: AnyBlock) -> BlockLabel:
        """Return the block of a product of two functions."""
        return BlockLabel(self.m + other[0], self.parity ^ other[1])

    def holds(self, exponents: Exponents) -> bool:
        """Tell whether a monomial lies in the block. Of two that are conjugate, and have one real part, one does."""
        w, p_w, conjugate, p_conjugate, z, p_z = exponents
        return self == (w + p_w - conjugate - p_conjugate, (z + p_z) % 2) and (self.m > 0 or w >= conjugate)


class Parities(NamedTuple):
    """The symmetry that a block's modes share without an axis: even (0) or odd (1) in each direction. They are real."""

    x: int
    y: int
    z: int

    @property
    def unsigned(self) -> Parities:
        """The block itself."""
        return self

    @property
    def copies(self) -> int:
        """How many blocks have these energies."""
        return 1

    def turned(self, sign: int) -> Parities:
        """Return the block, which is its own complex conjugate."""
        return self

    def times(self, other: AnyBlock) -> Parities:
        """Return the block of a product of two functions."""
        return Parities(*(ours ^ theirs for ours, theirs in zip(self, other, strict=True)))

    def holds(self, exponents: Exponents) -> bool:
        """Tell whether a monomial lies in the block."""
        x, p_x, y, p_y, z, p_z = exponents
        return self == ((x + p_x) % 2, (y + p_y) % 2, (z + p_z) % 2)


AnyBlock = BlockLabel | Parities  # the condensate's own is all zeros
Powers = tuple[tuple[int, ...], ...]  # a sum of terms r^a z^b about an axis, or x^a y^b z^c


class Label(tuple[int, ...]):
    """The n-th mode of a block, counted from 1. A user sees the plain tuple (m, parity, n) or (p_x, p_y, p_z, n)."""

    @classmethod
    def of(cls, block: AnyBlock, n: int) -> Label:
        """Return the label of a block's n-th mode."""
        return cls((*block, n))

    @property
    def block(self) -> AnyBlock:
        """The block that holds the mode."""
        return BlockLabel(*self[:2]) if len(self) == 3 else Parities(*self[:3])

    @property
    def n(self) -> int:
        """The mode's rank in its block."""
        return self[-1]

    @property
    def place(self) -> int:
        """The mode's index in the arrays of its block."""
        return self.n - 1

    @property
    def text(self) -> str:
        """The label as one types it, such as 2,0,1."""
        return ",".join(map(str, self))

    @property
    def dipole_axis(self) -> str | None:
        """The axis along which the mode moves the whole gas, if it is the lowest of a dipole's block."""
        block = self.block.unsigned
        return ("xz" if len(block) == 2 else "xyz")[block.index(1)] if sum(block) == self.n == 1 else None


@dataclass(frozen=True)
class BlockPair:
    """Two blocks that the selection rules join, with any m signed.

    The pair counts ``copies`` times. If ``mirrored``, it also stands for the pair from the target's
    conjugate to the source's, whose vertices are the transposes.
    """

    source: AnyBlock
    target: AnyBlock
    copies: int
    mirrored: bool
