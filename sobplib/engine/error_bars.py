"""From what a calculation can see of its own error to the error bars of its pole.

Every factor here and in `Method.weights` was set on the calibration seed of benchmarks/error_bars.py.
"""

from __future__ import annotations

import math
from dataclasses import dataclass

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
    """

    sigma: complex
    slope: complex
    offset: complex
    halving: complex
    noise: complex
    vacuum: float


@dataclass(frozen=True)
class Weights:
    """How much of these parts of the `Evidence` counts as a method's own error."""

    halving: float
    sigma: float
    vacuum: float


def error_bars(evidence: Evidence, weights: Weights) -> tuple[float, float]:
    """Return the bars of the pole's energy and damping."""
    own = math.hypot(*(weight * abs(getattr(evidence, name)) for name, weight in vars(weights).items()))
    # The pole follows Re Sigma, and then reads Im Sigma somewhere else.
    gain, drift = 1 / max(abs(1 - evidence.slope.real), 0.25), evidence.slope.imag
    energy = gain * math.hypot(own, _NOISE * evidence.noise.real)
    damping = math.hypot(own, _NOISE * evidence.noise.imag, drift * energy)
    return abs(evidence.offset.real) + energy, abs(evidence.offset.imag) + damping
