"""What a laboratory sees when it shakes a box: the centre of mass of the gas.

    X/F = -(8/(n L^2)) sum over odd k of chi(q_k, z)/q_k^4,    q_k = k pi/L

This is equation (10) of `uniform`. A gas without walls shows its density, -chi/n.
"""

import numpy as np

from ..numerics.arrays import Array
from .choice import Sound, Sounds
from .medium import energy
from .walls import Box

HARMONICS = np.arange(1, 400, 2)
_KINETIC = 20  # higher harmonics hold 2% of the weight, and lie far above the line


def displacement(sounds: Sounds, sound: Sound, z: complex, harmonics: Array = HARMONICS) -> complex:
    """Return the steady answer to a unit drive. The harmonics are scaled as this ``sound`` is."""
    medium = sounds.medium
    harmonics = harmonics if isinstance(sounds.vessel, Box) else harmonics[:1]
    q = harmonics * sound.q
    poles = energy(q, sounds.state.eigenvalue if sounds.state.n0 else medium.speeds[0] ** 2) + 0j
    poles[0] = sound.z
    terms = 1 / ((poles - z) * (z + poles.conj()))  # -chi/(n q^2) of a single mode
    for k, each in enumerate(q[harmonics < _KINETIC]):
        if sounds.holds(each):
            terms[k] = -sounds.kinetics(each).response(z) / (medium.density * each**2)
    return 8 / np.pi**2 * terms @ harmonics**-2.0 if isinstance(sounds.vessel, Box) else terms[0] * sound.q**2


def after_pulse(sounds: Sounds, sound: Sound, duration: float, harmonics: Array, omega: Array) -> Array:
    """Return the answer at the end of a pulse. It builds up to the steady one as the sound's own ringing dies away."""
    steady = np.array([displacement(sounds, sound, each, harmonics) for each in omega])
    return steady if np.isinf(duration) else -steady * np.expm1(1j * (omega - sound.z + sound.added) * duration)
