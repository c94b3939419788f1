"""The few states of a block that reach the condensate.

The driven mode joins two others through a factor f = phi s_p or phi d_p, which vanishes outside the
condensate. Most of the states that a high mode needs lie out there, and drop out of the products.
"""

from dataclasses import dataclass
from itertools import product

import numpy as np

from ...basis.bases import States, Tables, crop
from ...bogoliubov.drive import Drive
from ...bogoliubov.quasiparticles import Block
from ...numerics.arrays import Array, single

TOLERANCE = 1e-5  # the Frobenius norm of f on the dropped states, over the peak of f
_WORTHWHILE = 0.7  # of a block's states; a larger core does not repay its rotation
_BATCH = 128  # modes on the grid at once
_SOFT_EDGE = 0.01  # of the condensate's peak: where its phase fades out


@dataclass(frozen=True, eq=False)
class Core:
    """A block, with its modes' ``s`` and ``d`` in fewer ``states``, whose values on the grid are ``tables``."""

    block: Block
    states: States
    tables: Tables
    s: Array
    d: Array


class Coupling:
    """Multiplication by phi s_p/2 and phi d_p/2, between cores. With no ``tolerance`` a core is its whole block.

    For ``turned`` vertices it also multiplies v by the mode's phase, theta = d_p/phi, which is softened as in
    equation (1) of `slow_modes`. The cores hold that product too, because v vanishes outside the condensate.
    """

    def __init__(self, drive: Drive, tolerance: float = TOLERANCE, turned: bool = False) -> None:
        self.drive = drive
        self._tolerance = tolerance
        grid = drive.condensate.grid
        mode = drive.mode
        fields = np.array([drive.condensate.phi * grid.field(mode.basis, x) / 2 for x in (mode.s, mode.d)])
        inner = tuple(map(slice, crop(np.abs(grid.weights * fields).sum(axis=0), 1e-8).shape))
        self._factors = [single((grid.weights * field)[inner][..., None]) for field in fields]
        self._envelope = np.max([field[inner] ** 2 / np.max(field[inner] ** 2) for field in fields], axis=0)
        phi = drive.condensate.phi
        theta = 2 * fields[1] / (phi**2 + _SOFT_EDGE**2 * np.max(phi**2))
        self.turned = turned
        self._theta = single((grid.weights * theta)[inner][..., None])

    def core(self, block: Block) -> Core:
        """Return the core of a block that has modes."""
        grid = self.drive.condensate.grid
        tables = grid.tables(block.basis, self._envelope.shape)
        fewer = self._tolerance and grid.core(tables, self._envelope, self._tolerance)
        if fewer:
            states, turns = fewer
            if states.size <= _WORTHWHILE * block.basis.size:
                back = tuple(single(turn.T) for turn in turns)
                s, d = (block.basis.expand(x, back)[states.mask] for x in (block.s, block.d))
                return Core(block, states, tuple(map(single, map(np.matmul, tables, turns))), s, d)
        return Core(block, block.basis, tuple(map(single, tables)), block.s, block.d)

    def multiply(self, source: Core, target: Core) -> Array:
        """Multiply the source's s, then its d, by each factor, in the target's states. If turned, theta v follows."""
        count = source.s.shape[1]
        products = np.empty((4 + self.turned, target.states.size, count), np.float32)
        for start in range(0, count, _BATCH):
            batch = slice(start, start + _BATCH)
            s, d = (source.states.expand(functions[:, batch], source.tables) for functions in (source.s, source.d))
            for out, (values, factor) in zip(products, product((s, d), self._factors), strict=False):
                target.states.project(factor * values, target.tables, out[:, batch])
            if self.turned:
                s -= d
                target.states.project(self._theta / 2 * s, target.tables, products[4, :, batch])
        return products
