"""The few states of a block that reach the condensate.

The driven mode joins two others through a factor f = phi s_p or phi d_p, which vanishes outside the
condensate. Most of the states that a high mode needs lie out there, and drop out of the products.
"""

from __future__ import annotations

from dataclasses import dataclass
from itertools import product

import numpy as np

from ...basis.axial import Grid, Staircase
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

    For ``turned`` vertices it also multiplies v by the mode's phase, theta = d_p/phi. The cores hold that product too,
    because v vanishes outside the condensate.
    """

    def __init__(self, drive: Drive, tolerance: float = TOLERANCE, turned: bool = False) -> None:
        self.drive = drive
        self._tolerance = tolerance
        grid = drive.condensate.grid
        mode = drive.mode
        fields = np.array([drive.condensate.phi * grid.field(mode.basis, x) / 2 for x in (mode.s, mode.d)])
        self._shape = crop(np.abs(grid.weights * fields).sum(axis=0), 1e-8).shape
        inner = tuple(map(slice, self._shape))
        self._factors = [single((grid.weights * field)[inner][..., None]) for field in fields]
        self._envelope = np.max([field[inner] ** 2 / np.max(field[inner] ** 2) for field in fields], axis=0)
        phi = drive.condensate.phi
        theta = 2 * fields[1] / (phi**2 + _SOFT_EDGE**2 * np.max(phi**2))
        self.turned = turned
        self._theta = single((grid.weights * theta)[inner][..., None])

    def _rotation(self, grid: Grid, tables: Tables) -> tuple[Staircase, Tables]:
        """Turn the axial and the radial functions so that few reach the condensate, and choose among their products."""
        rows, columns = self._shape
        weights = grid.z_weights[:rows] * self._envelope.max(1), grid.r_weights[:columns] * self._envelope.max(0)
        axial, radial = (np.linalg.eigh(x.T * w @ x)[1][:, ::-1] for x, w in zip(tables, weights, strict=True))
        weighted = grid.weights[:rows, :columns] * self._envelope
        reach = ((tables[0] @ axial) ** 2).T @ weighted @ (tables[1] @ radial) ** 2  # at least |f state|^2
        rising = np.sort(reach, axis=None)
        dropped = int(np.searchsorted(np.cumsum(rising), self._tolerance**2))
        kept = reach >= rising[min(dropped, len(rising) - 1)]
        counts = np.maximum.accumulate((kept * np.arange(1, kept.shape[1] + 1)).max(axis=1)[::-1])[::-1]
        return Staircase(counts[counts > 0]), (axial[:, : np.count_nonzero(counts)], radial[:, : counts[0]])

    def core(self, block: Block) -> Core:
        """Return the core of a block that has modes."""
        grid = self.drive.condensate.grid
        tables = grid.tables(block.basis, self._shape)  # type: ignore[arg-type]
        whole = Core(block, block.basis, tuple(map(single, tables)), block.s, block.d)
        if not (self._tolerance and isinstance(grid, Grid)):  # without an axis no basis reaches far enough to gain
            return whole
        (axial, radial) = tables
        (states, (turn_z, turn_r)) = self._rotation(grid, tables)
        if states.size > _WORTHWHILE * block.basis.size:
            return whole
        turns = single(turn_z.T), single(turn_r.T)
        s, d = (block.basis.expand(x, turns)[states.mask] for x in (block.s, block.d))
        return Core(block, states, (single(axial @ turn_z), single(radial @ turn_r)), s, d)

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
