"""Sums of simple poles, the form that both the pairs and the orbits give to their part of Sigma."""

from dataclasses import dataclass, field
from itertools import product

import numpy as np

from .arrays import Array, lock_fields, read_only

Entry = tuple[int, ...]  # picks from the leading axes of the residues; the empty one is all
Sums = dict[tuple[bytes, float, Entry], Array]  # over the resonances, by the frequencies, gamma and the entry
_MEMORY = 5e7  # bytes of sums that one set of poles keeps, besides the last two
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

    def __post_init__(self) -> None:
        lock_fields(self)

    def _thermal(self, entry: Entry) -> Array:
        index: tuple[slice | int, ...] = (slice(None), *entry)
        return self.thermal[index]

    def residues(self, weights: Array, entry: Entry) -> Array:
        """Return the residues at one temperature."""
        return _mix(weights, self.vacuum[entry], self._thermal(entry))

    def on_grid(self, weights: Array, omega: Array, gamma: float, entry: Entry) -> Array:
        """Sum over the resonances first, and keep that for the next temperature."""
        key = (omega.tobytes(), gamma, entry)
        found = []
        for kept, residues in [(self._vacuum_sums, self.vacuum[entry]), (self.thermal_sums, self._thermal(entry))]:
            if (sums := kept.get(key)) is None:
                if sum(each.nbytes for each in list(kept.values())[:-2]) > _MEMORY:
                    kept.clear()
                sums = kept[key] = read_only(resonance_sum(residues, self.resonances, omega, gamma).view(float))
            found.append(sums)
        return _mix(weights, *found).view(complex)


def _mix(weights: Array, vacuum: Array, thermal: Array) -> Array:
    total = vacuum.copy()
    total[: thermal.shape[1]] += (weights @ thermal.reshape(len(weights), -1)).reshape(thermal.shape[1:])
    return total


@dataclass(frozen=True, eq=False)
class PoleSum:
    """The `Term` that some poles make at one temperature, which gives their nodes these ``weights``."""

    poles: Poles
    weights: Array
    _residues: dict[Entry, Array] = field(default_factory=dict, repr=False)

    def at(self, omega: Array, gamma: float, entry: Entry) -> Array:
        """Return the sum of the residues over (omega + i gamma - resonance)."""
        if entry not in self._residues:
            self._residues[entry] = self.poles.residues(self.weights, entry)
        return resonance_sum(self._residues[entry], self.poles.resonances, omega, gamma)

    def on_grid(self, omega: Array, gamma: float, entry: Entry) -> Array:
        """Return the same, from sums that all temperatures share."""
        return self.poles.on_grid(self.weights, omega, gamma, entry)


def resonance_sum(weights: Array, resonances: Array, omega: Array, gamma: float) -> Array:
    """Return the sum of ``weights[..., resonance]``/(omega + i gamma - resonance) as ``[..., omega]``."""
    rows = weights.reshape(-1, len(resonances))
    real, imaginary = np.zeros((2, len(rows), len(omega)))
    step = _TILE // min(max(len(omega), 1), 64)
    for first, start in product(range(0, len(resonances), step), range(0, len(omega), 64)):
        some = slice(first, first + step)
        few = slice(start, start + 64)
        detuning = omega[few, None] - resonances[some]
        lorentzian = detuning * detuning
        lorentzian += gamma**2
        np.reciprocal(lorentzian, out=lorentzian)
        detuning *= lorentzian
        real[:, few] += rows[:, some] @ detuning.T
        imaginary[:, few] += rows[:, some] @ lorentzian.T
    return (real - 1j * gamma * imaginary).reshape(*weights.shape[:-1], len(omega))
