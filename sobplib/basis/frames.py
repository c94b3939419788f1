"""From a trap and the name of a mode to the symmetry in which it is solved, and its shape there."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from operator import truediv

import numpy as np

from ..errors import InputError, ModeError
from ..numerics.arrays import Array
from ..parameters import Parameters
from ..trap.harmonic import Trap
from .bases import OscillatorStates
from .labels import AnyBlock, BlockLabel, Parities, Powers
from .shapes import AXIAL_SHAPES, DRIVES, PRODUCTS, in_xyz, mode_text, shape_of
from .symmetry import Axial, Cartesian, Symmetry

_ORDERS = "xyz", "yzx", "xzy"  # of the axes, each with another one last


@dataclass(frozen=True)
class Frame:
    """How a request is solved.

    Attributes
    ----------
    axes : the laboratory's names for the symmetry's x, y and z.
    block, shape, drive : the mode's block, the polynomial that picks it out, and that of the drive.
    is_sine : whether the name that was asked for stands for sin(m theta), and not for the cosine.
    """

    symmetry: Symmetry
    axes: str
    block: AnyBlock
    shape: Powers
    drive: Powers
    is_sine: bool = False

    def widths(self, widths: Array) -> Array:
        """Return the widths along the laboratory's x, y and z, from those along the axes of a field."""
        own = self.symmetry.widths(*widths)
        return np.array([own[self.axes.index(axis)] for axis in "xyz"])

    def in_space(self, basis: OscillatorStates, coefficients: Array, points: Sequence[Array]) -> Array:
        """Return a function as ``[z, y, x]``, at ``points`` along the laboratory's x, y and z."""
        x, y, z = (points["xyz".index(axis)] for axis in self.axes)
        order = [self.axes[::-1].index(axis) for axis in "zyx"]
        return basis.in_space(coefficients, x, y, z, self.is_sine).transpose(order)


def _axial(trap: Trap) -> Iterator[tuple[str, Axial]]:
    """Yield each order of the axes that ends in an axis of symmetry, z first, with the trap in that order."""
    for axes in _ORDERS:
        first, second, along = trap.along(axes)
        if math.isclose(first, second, rel_tol=1e-9):
            yield axes, Axial(Trap(first, first, along))


def highest_symmetry(trap: Trap) -> Symmetry:
    """Return the symmetry that is cheapest for the condensate."""
    return next((symmetry for _, symmetry in _axial(trap)), Cartesian(trap))


def _about_an_axis(parameters: Parameters, trap: Trap) -> Frame:
    """Return the frame of a name or a label that speaks of an axis.

    Where the trap has none, the direction that is clearly the nearest to being one stands in: its two others are at
    least twice as close, on a logarithmic scale, as any other two.
    """
    block, shape = shape_of(parameters.mode)
    name = mode_text(parameters.mode)
    drive = DRIVES.get(parameters.drive, shape)
    for axes, symmetry in _axial(trap):
        if parameters.drive == "z2" and axes[2] != "z":
            raise InputError(
                f"drive z2 acts along z, but this trap's axis is {axes[2]}; use drive auto, or a mode like breathing_x"
            )
        return Frame(symmetry, axes, block, shape, drive)
    (best, axes), (second, _), _ = sorted((abs(math.log(truediv(*trap.along(each[:2])))), each) for each in _ORDERS)
    if block[0] or name not in AXIAL_SHAPES or (best > second / 2 and name != "monopole"):
        raise ModeError(f"mode {name} needs an axis of symmetry, and this trap has three frequencies")
    shape = tuple(tuple(term[axes.index(axis)] for axis in "xyz") for term in in_xyz(shape))
    drive = in_xyz(drive) if parameters.drive in DRIVES else shape
    return Frame(Cartesian(trap), "xyz", Parities(*(power % 2 for power in shape[0])), shape, drive)


def choose_frame(parameters: Parameters, trap: Trap) -> Frame:
    """Return a frame with an axis if the trap, the mode and the drive all allow it. A label of four never does."""
    block, shape = shape_of(parameters.mode)
    if isinstance(block, BlockLabel):
        return _about_an_axis(parameters, trap)
    drive = in_xyz(DRIVES[parameters.drive]) if parameters.drive in DRIVES else shape
    if product := PRODUCTS.get(str(parameters.mode)):
        for axes, symmetry in _axial(trap):
            along = product.count(axes[2])
            # The square of a coordinate across the axis has both m = 0 and m = 2.
            if product not in (2 * axes[0], 2 * axes[1]) and (parameters.drive != "z2" or axes[2] == "z"):
                m = len(product) - along
                drive = DRIVES.get(parameters.drive, shape := ((m, along),))
                return Frame(symmetry, axes, BlockLabel(m, along % 2), shape, drive, is_sine=axes[1] in product)
    return Frame(Cartesian(trap), "xyz", block, shape, drive)
