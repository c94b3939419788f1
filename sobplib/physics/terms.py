"""The one form in which every method gives its second-order terms: constants and simple poles."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from .oscillator import Array


@dataclass(frozen=True, eq=False)
class Terms:
    """``constants[output, input]`` plus the sum of ``residues[output, input, j]``/(z - ``resonances[j]``).

    The outputs are the force on the mode, the cloud's moment and its atom number. The inputs are the
    mode and the drive. The first entry is N_0 Sigma. The terms of two parts of the cloud add.
    """

    constants: Array
    resonances: Array
    residues: Array

    def __add__(self, other: Terms) -> Terms:
        resonances = np.append(self.resonances, other.resonances)
        return Terms(self.constants + other.constants, resonances, np.append(self.residues, other.residues, axis=-1))

    def at(self, omega: Array, gamma: float, entry: tuple[int, ...] = ()) -> Array:
        """Return every term, or one ``entry``, at omega + i gamma, with the axes of ``omega`` last."""
        constants = np.asarray(self.constants[entry])
        total = resonance_sum(self.residues[entry], self.resonances, omega.ravel(), gamma) + constants[..., None]
        return total.reshape(constants.shape + omega.shape)


def resonance_sum(weights: Array, resonances: Array, omega: Array, gamma: float) -> Array:
    """Return the sum of ``weights[..., resonance]``/(omega + i gamma - resonance) as ``[..., omega]``."""
    rows = weights.reshape(-1, len(resonances))
    total = np.empty((len(rows), len(omega)), complex)
    step = max(2**15 // len(resonances), 1)  # a slab that stays in the processor's cache
    for start in range(0, len(omega), step):
        detuning = omega[start : start + step, None] - resonances
        lorentzian = detuning * detuning
        lorentzian += gamma**2
        np.reciprocal(lorentzian, out=lorentzian)
        detuning *= lorentzian
        total[:, start : start + step] = rows @ detuning.T - 1j * gamma * (rows @ lorentzian.T)
    return total.reshape(*weights.shape[:-1], len(omega))
