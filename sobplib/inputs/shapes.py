"""The shapes by which a mode can be named, and those that a drive can have."""

from __future__ import annotations

from typing import NamedTuple

from ..physics.labels import BlockLabel

Powers = tuple[tuple[int, int], ...]  # a sum of terms r^a z^b


class Shape(NamedTuple):
    """A polynomial in r and z, times exp(i m theta)."""

    m: int
    parity: int
    powers: Powers

    @property
    def block(self) -> BlockLabel:
        """The block of the modes with this shape."""
        return BlockLabel(self.m, self.parity)


SHAPES = {
    "quadrupole": Shape(2, 0, ((2, 0),)),
    "scissors": Shape(1, 1, ((1, 1),)),
    "radial_breathing": Shape(0, 0, ((2, 0),)),
    "axial_breathing": Shape(0, 0, ((0, 2),)),
    "monopole": Shape(0, 0, ((2, 0), (0, 2))),
    "radial_dipole": Shape(1, 0, ((1, 0),)),
    "axial_dipole": Shape(0, 1, ((0, 1),)),
}
DRIVES: dict[str, Powers] = {"z2": ((0, 2),), "r2+z2": ((2, 0), (0, 2)), "spot": ((0, 0),)}


def shape_of(mode: str | tuple[int, int, int]) -> Shape:
    """Return the shape that a name stands for, or the simplest one in the block of a label."""
    if isinstance(mode, str):
        return SHAPES[mode]
    m, parity, _ = mode
    return Shape(m, parity, ((abs(m), parity),) if m or parity else ((2, 0),))
