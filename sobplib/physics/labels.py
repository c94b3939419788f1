"""The labels of a block of modes and of one mode, with the selection rule."""

from __future__ import annotations

from typing import NamedTuple


class BlockLabel(NamedTuple):
    """The symmetry that a block's modes share: exp(i m theta), and even (0) or odd (1) in z."""

    m: int
    parity: int

    @property
    def unsigned(self) -> BlockLabel:
        """The block with |m|, which has the same energies and the same functions of r and z."""
        return BlockLabel(abs(self.m), self.parity)

    def times(self, other: BlockLabel) -> BlockLabel:
        """Return the block of a product of two functions."""
        return BlockLabel(self.m + other.m, self.parity ^ other.parity)


GROUND = BlockLabel(0, 0)  # the condensate's own


class Label(NamedTuple):
    """The n-th mode of a block, counted from 1. To a user it is the plain tuple (m, parity, n)."""

    m: int
    parity: int
    n: int

    def __repr__(self) -> str:
        return repr(tuple(self))

    @property
    def block(self) -> BlockLabel:
        """The block that holds the mode."""
        return BlockLabel(self.m, self.parity)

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
        """The axis along which the mode moves the whole gas, if it is a dipole mode."""
        return {(1, 0, 1): "x", (0, 1, 1): "z"}.get((abs(self.m), self.parity, self.n))
