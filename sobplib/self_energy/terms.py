"""The one form in which every part of the self-energy gives its second-order terms.

The cloud has two inputs, the oscillating mode and the drive. It has three outputs: the force on the mode, its own
moment, and its atom number. So each part gives a table ``[output, input]`` of functions of the frequency, and

    N_0 Sigma = the force by the mode,    N_0 Delta P = the force by the drive

as in equation (21) of `derivation`. The tables of the parts add.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Protocol

import numpy as np

from ..numerics.arrays import Array, lock_fields
from ..numerics.poles import Entry

FORCE, MOMENT, NUMBER = range(3)  # the outputs
BY_MODE, BY_DRIVE = range(2)  # the inputs
SIGMA = FORCE, BY_MODE

# On a stretch of 2 gamma, so many Chebyshev terms give any sum of poles at omega + i gamma to 1e-10.
_DEGREES = np.arange(28)
_ANGLES = np.pi * (_DEGREES + 0.5) / len(_DEGREES)
_TO_SERIES = np.cos(np.outer(_ANGLES, _DEGREES)) * (2 - (_DEGREES == 0)) / len(_DEGREES)


class Term(Protocol):
    """What one part of Sigma makes of the frequency, at one temperature. It has no pole above the real axis."""

    def at(self, omega: Array, gamma: float, entry: Entry) -> Array:
        """Return the ``entry`` at each omega + i gamma, with that axis last."""

    def on_grid(self, omega: Array, gamma: float, entry: Entry) -> Array:
        """Do the same, for frequencies that other temperatures will ask for too."""


class Part(Protocol):
    """One contribution to Sigma and to the other second-order terms, at any temperature. The parts add."""

    def at(self, kt: float) -> Terms:
        """Return its terms at ``kt``."""


@dataclass(frozen=True, eq=False)
class Terms:
    """``constants[output, input]``, plus the terms that vary with the frequency.

    Terms that are ``one_of_many`` temperatures interpolate between frequencies which all of them share.
    """

    constants: Array
    varying: tuple[Term, ...] = ()
    one_of_many: bool = False

    def __post_init__(self) -> None:
        lock_fields(self)

    def __add__(self, other: Terms) -> Terms:
        return Terms(self.constants + other.constants, self.varying + other.varying, self.one_of_many)

    @cached_property
    def _kept(self) -> dict[Any, Any]:
        return {}

    def on_grid(self, omega: Array, gamma: float, entry: Entry) -> Array:
        """Do `at` for frequencies that recur. It costs more at the first temperature, and little at the others."""
        sums = (term.on_grid(omega, gamma, entry) for term in self.varying)
        return sum(sums, np.add.outer(self.constants[entry], np.zeros(len(omega), complex)))

    def _series(self, stretch: float, gamma: float, entry: Entry) -> Array:
        if (key := (stretch, gamma, entry)) not in self._kept:
            self._kept[key] = self.on_grid(gamma * (2 * stretch + np.cos(_ANGLES)), gamma, entry) @ _TO_SERIES
        return self._kept[key]

    def at(self, omega: Array, gamma: float, entry: Entry = ()) -> Array:
        """Return the ``entry`` at omega + i gamma, with the axes of ``omega`` last."""
        constants = np.asarray(self.constants[entry])
        flat = omega.ravel()
        if self.one_of_many:
            places = [divmod(value / gamma + 1, 2) for value in flat.tolist()]
            values = [self._series(i, gamma, entry) @ np.cos(_DEGREES * math.acos(x - 1)) for i, x in places]
            return np.array(values).transpose(*range(1, constants.ndim + 1), 0).reshape(constants.shape + omega.shape)
        total = np.add.outer(constants, np.zeros(len(flat), complex))
        total = sum((term.at(flat, gamma, entry) for term in self.varying), total)
        return total.reshape(constants.shape + omega.shape)


def no_constants() -> Array:
    """Return zeros ``[output, input]``."""
    return np.zeros((3, 2))


def vacuum_outputs(weights: Array, g: float) -> Array:
    """Return ``[output, ...]`` from a sum with the vacuum's output Z: the force is 2 g Z, and the moment is Z."""
    return np.array([2 * g * weights, weights, 0 * weights])
