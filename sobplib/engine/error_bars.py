"""From what a calculation can see of its own error to the error bars of its pole and its fit to R.

Every factor here and in `Method.weights` was set on the calibration seed of benchmarks/error_bars.py.
"""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from ..physics.arrays import Array

_NOISE = 4.0  # standard errors: eight batches know their scatter only roughly


@dataclass(frozen=True)
class Evidence:
    """What is known about Sigma at the pole.

    Attributes
    ----------
    sigma, slope : its value, and its derivative in frequency.
    offset : how the pole's energy and damping move if a sharp cutoff gives way to orbits.
    halving : the change of Sigma if the orbits take over at half the energy.
    noise : the standard errors of its two parts, from the orbits' batches.
    vacuum : eps_p sqrt(n a^3), the scale of the shift at T = 0.
    gamma : the instrumental width at which the pole was read.
    collisions : their own error, from the trial functions and the lowest modes.
    """

    sigma: complex
    slope: complex
    offset: complex
    halving: complex
    noise: complex
    vacuum: float
    gamma: float
    collisions: float = 0.0


@dataclass(frozen=True)
class FitEvidence:
    """How the energy and the damping of the fit to R move, as arrays ``[temperature, 2]``.

    Most are the answers to the doubts in `Evidence`, which here concern Delta P as well as Sigma. A complex answer
    counts by its modulus. ``ends`` is the share of the window's outer quarters: only through those does the signal
    depend on gamma.
    """

    offset: Array
    halving: Array
    sigma: Array
    vacuum: Array
    noise: Array
    ends: Array
    collisions: Array


@dataclass(frozen=True)
class Weights:
    """How much of these parts of the `Evidence` counts as a method's own error."""

    halving: float
    sigma: float
    vacuum: float


def error_bars(evidence: Evidence, weights: Weights) -> tuple[float, float]:
    """Return the bars of the pole's energy and damping."""
    own = math.hypot(evidence.collisions, *(x * abs(getattr(evidence, name)) for name, x in vars(weights).items()))
    # The pole follows Re Sigma, and then reads Im Sigma somewhere else.
    gain, drift = 1 / max(abs(1 - evidence.slope.real), 0.25), evidence.slope.imag
    energy = gain * math.hypot(own, _NOISE * evidence.noise.real)
    blur = evidence.gamma * evidence.slope.real  # the damping that is due to gamma alone, to first order
    damping = math.hypot(own, _NOISE * evidence.noise.imag, drift * energy, blur)
    return abs(evidence.offset.real) + energy, abs(evidence.offset.imag) + damping


def fit_error_bars(evidence: FitEvidence, weights: Weights) -> Array:
    """Return the bars of the fit's energy and damping. They have the pole's factors, and none of their own."""
    own = [weight * getattr(evidence, name) for name, weight in vars(weights).items()]
    return np.abs(evidence.offset) + np.linalg.norm(
        [*own, _NOISE * evidence.noise, evidence.ends, evidence.collisions], axis=0
    )
