"""The poles of a uniform gas's response: the condensate's sound, and a second one where collisions are many."""

import math
import warnings
from collections.abc import Callable
from dataclasses import replace

import numpy as np
from scipy.interpolate import AAA

from ..numerics.arrays import Array
from .kinetics import Kinetics
from .medium import energy

NO_POLE = complex(np.nan, np.nan)
MANY = 10  # collisions in a radian of the wave, above which the gas is two fluids
CROSSING = 0.6  # the kT/Lambda above which the condensate's sound is then the slower one
_STRIDE = 0.01  # of its size: the farthest that a pole is followed in one step, so that it cannot swap with another
_SHORT = 2e-3  # of its size
# A pole is a sound if it lies within this share of Landau's speed, is narrower, and holds more of the f-sum rule.
_NEAR, _NARROW, _WEIGHT = 0.3, 0.4, 0.1


def polished(kinetics: Kinetics, z: complex) -> complex:
    """Return the pole that the secant method finds from ``z``.

    The determinant has small steps, where a cut passes one of the cloud's momenta. So its slope is never taken over a
    short distance, and a pole that hops across such a step counts as found.
    """
    step: complex = _SHORT * abs(z)
    before = kinetics.determinant(z - step)
    for _ in range(12):
        value = kinetics.determinant(z)
        if not abs(step) < _SHORT * abs(z) / 2:
            slope = (value - before) / step
        before = value
        step = -value / slope
        z += step
        if not abs(step) > 1e-9 * abs(z):
            break
    return z if abs(step) < _SHORT * abs(z) / 2 else NO_POLE


def _followed(gas_at: Callable[[float], Kinetics], z: complex) -> complex:
    """Follow the pole ``z`` of the gas at 0 to the gas at 1."""
    done = 0.0
    step = 1 / 8
    slope = 0j
    while done < 1:
        if (step := min(step, 1 - done)) < 1e-6 or np.isnan(z):
            return NO_POLE
        found = polished(gas_at(done + step), z + step * slope)
        if abs(found - z - step * slope) < _STRIDE * abs(z):
            slope = (found - z) / step
            z = found
            done += step
            step = min(2 * step, 1 / 8)
        else:
            step /= 4
    return z


def condensate_sound(kinetics: Kinetics, collision_ratio: float) -> complex:
    """Return the pole that starts at the Bogoliubov energy, as the cloud and then its collisions are turned on.

    In a barely dilute gas it can be lost among the cuts on the way. With many collisions we know where it ends.
    """
    medium = kinetics.medium
    z = _followed(lambda s: replace(kinetics, factor=0, coupling=s), energy(kinetics.q, medium.mean_field))
    if kinetics.collisions:
        reach = math.log1p(30 * collision_ratio)
        z = _followed(
            lambda s: replace(kinetics, factor=kinetics.factor * math.expm1(s * reach) / math.expm1(reach)), z
        )
    if np.isnan(z) and collision_ratio > MANY:
        return polished(kinetics, kinetics.q * medium.speeds[int(medium.kt > CROSSING * medium.mean_field)])
    return z


def _rational(omega: Array, chi: Array) -> AAA:
    with warnings.catch_warnings(action="ignore"):
        return AAA(np.append(omega, -omega), np.append(chi, chi.conj()), rtol=1e-8, max_terms=30)


def other_sound(kinetics: Kinetics, known: complex) -> tuple[complex, float]:
    """Return the sound beside the ``known`` one, from a rational function through the response at real frequencies.

    With it comes how far it moves if half of the frequencies are left out. In a cold gas the known sound is the
    faster. The other is then a wave of heat that hardly moves the density, so its weight cannot vouch for it.
    """
    fast, slow = kinetics.q * np.array(kinetics.medium.speeds)
    omega = 2.5 * fast * np.arange(1, 121) / 120
    chi = np.array([kinetics.response(each) for each in omega])
    rational = _rational(omega, chi)
    poles = rational.poles()
    weights = (2 * poles * rational.residues()).real / (kinetics.medium.density * kinetics.q**2)
    for weight, z in sorted(zip(weights, poles, strict=True), key=lambda each: -each[0]):
        if -_STRIDE * z.real < -z.imag < _NARROW * z.real and not abs(z - known) < _STRIDE * abs(z):
            is_first = abs(z.real - fast) < _NEAR * fast and weight > _WEIGHT
            is_second = abs(z.real - slow) < _NEAR * slow and -z.imag < _NARROW * z.real / 2
            if is_first or (is_second and abs(polished(kinetics, z) - z) < _STRIDE * abs(z)):
                return complex(z), np.abs(_rational(omega[::2], chi[::2]).poles() - z).min()
    return NO_POLE, np.nan
