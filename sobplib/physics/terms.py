"""The one form in which every method gives its second-order terms: constants and simple poles."""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from functools import cached_property
from itertools import product
from typing import Any

import numpy as np

from .oscillator import Array

Entry = tuple[int, ...]  # picks from [output, input]; the empty one is all
Sums = dict[tuple[bytes, float, Entry], Array]  # over the resonances, by the frequencies, gamma and the entry
_MEMORY = 5e7  # bytes of sums that one set of poles keeps, besides the last two
# On a stretch of 2 gamma, so many Chebyshev terms give any sum of poles at omega + i gamma to 1e-10.
_DEGREES = np.arange(28)
_ANGLES = np.pi * (_DEGREES + 0.5) / len(_DEGREES)
_TO_SERIES = np.cos(np.outer(_ANGLES, _DEGREES)) * (2 - (_DEGREES == 0)) / len(_DEGREES)
_TILE = 2**15  # frequencies times resonances that stay in the processor's cache


@dataclass(frozen=True, eq=False)
class Poles:
    """Residues at any temperature: ``vacuum[output, input, j]``, and ``thermal[node, output, input, j]`` for each
    node in energy, to be weighted by its occupation. ``thermal`` may lack its last output, which is then zero.
    """

    resonances: Array
    vacuum: Array
    thermal: Array
    thermal_sums: Sums = field(default_factory=dict, repr=False)  # poles with the same ``thermal`` may share these
    _vacuum_sums: Sums = field(default_factory=dict, repr=False)

    def _thermal(self, entry: Entry) -> Array:
        index: tuple[slice | int, ...] = (slice(None), *entry)
        return self.thermal[index]

    def residues(self, weights: Array, entry: Entry) -> Array:
        """Return the residues at one temperature."""
        return _mix(weights, self.vacuum[entry], self._thermal(entry))

    def on_grid(self, weights: Array, omega: Array, gamma: float, entry: Entry) -> Array:
        """Sum over the resonances first, and keep that for the next temperature."""
        key, found = (omega.tobytes(), gamma, entry), []
        for kept, residues in [(self._vacuum_sums, self.vacuum[entry]), (self.thermal_sums, self._thermal(entry))]:
            if (sums := kept.get(key)) is None:
                if sum(each.nbytes for each in list(kept.values())[:-2]) > _MEMORY:
                    kept.clear()
                sums = kept[key] = resonance_sum(residues, self.resonances, omega, gamma).view(float)
            found.append(sums)
        return _mix(weights, *found).view(complex)


def _mix(weights: Array, vacuum: Array, thermal: Array) -> Array:
    total = vacuum.copy()
    total[: thermal.shape[1]] += (weights @ thermal.reshape(len(weights), -1)).reshape(thermal.shape[1:])
    return total


@dataclass(frozen=True, eq=False)
class Terms:
    """``constants[output, input]`` plus, for each part, the sum of its residues over (z - resonance).

    The outputs are the force on the mode, the cloud's moment and its atom number. The inputs are the
    mode and the drive. The first entry is N_0 Sigma. A part is some poles and the weights of their nodes.
    The terms of two parts of the cloud add.

    Terms that are ``one_of_many`` temperatures interpolate between frequencies which all of them share.
    """

    constants: Array
    parts: tuple[tuple[Poles, Array], ...] = ()
    one_of_many: bool = False

    def __add__(self, other: Terms) -> Terms:
        return Terms(self.constants + other.constants, self.parts + other.parts, self.one_of_many)

    @cached_property
    def _kept(self) -> dict[Any, Any]:
        return {}

    def on_grid(self, omega: Array, gamma: float, entry: Entry) -> Array:
        """Do `at` for frequencies that recur. It costs more at the first temperature, and little at the others."""
        sums = (poles.on_grid(weights, omega, gamma, entry) for poles, weights in self.parts)
        return sum(sums, np.add.outer(self.constants[entry], np.zeros(len(omega), complex)))

    def _series(self, stretch: float, gamma: float, entry: Entry) -> Array:
        if (key := (stretch, gamma, entry)) not in self._kept:
            self._kept[key] = self.on_grid(gamma * (2 * stretch + np.cos(_ANGLES)), gamma, entry) @ _TO_SERIES
        return self._kept[key]

    def at(self, omega: Array, gamma: float, entry: Entry = ()) -> Array:
        """Return the ``entry`` at omega + i gamma, with the axes of ``omega`` last."""
        constants, flat = np.asarray(self.constants[entry]), omega.ravel()
        if self.one_of_many:
            places = [divmod(value / gamma + 1, 2) for value in flat.tolist()]
            values = [self._series(i, gamma, entry) @ np.cos(_DEGREES * math.acos(x - 1)) for i, x in places]
            return np.array(values).transpose(*range(1, constants.ndim + 1), 0).reshape(constants.shape + omega.shape)
        if entry not in self._kept:
            self._kept[entry] = [(poles.residues(weights, entry), poles.resonances) for poles, weights in self.parts]
        total = np.add.outer(constants, np.zeros(len(flat), complex))
        for residues, resonances in self._kept[entry]:
            total += resonance_sum(residues, resonances, flat, gamma)
        return total.reshape(constants.shape + omega.shape)


def resonance_sum(weights: Array, resonances: Array, omega: Array, gamma: float) -> Array:
    """Return the sum of ``weights[..., resonance]``/(omega + i gamma - resonance) as ``[..., omega]``."""
    rows = weights.reshape(-1, len(resonances))
    real, imaginary = np.zeros((2, len(rows), len(omega)))
    step = _TILE // min(max(len(omega), 1), 64)
    for first, start in product(range(0, len(resonances), step), range(0, len(omega), 64)):
        some, few = slice(first, first + step), slice(start, start + 64)
        detuning = omega[few, None] - resonances[some]
        lorentzian = detuning * detuning
        lorentzian += gamma**2
        np.reciprocal(lorentzian, out=lorentzian)
        detuning *= lorentzian
        real[:, few] += rows[:, some] @ detuning.T
        imaginary[:, few] += rows[:, some] @ lorentzian.T
    return (real - 1j * gamma * imaginary).reshape(*weights.shape[:-1], len(omega))


def vacuum_outputs(weights: Array, g: float) -> Array:
    """Return ``[output, ...]`` from a sum over the vacuum's change, which pushes the mode and moves the cloud."""
    return np.array([2 * g * weights, weights, 0 * weights])
