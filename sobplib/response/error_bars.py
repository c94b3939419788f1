"""From what a calculation can see of its own error to the error bars of its pole and its fit to R.

Every factor here and in `Method.weights` was set on the calibration seeds of benchmarks/error_bars.py and
benchmarks/laboratories.py.
"""

import math
from dataclasses import dataclass

import numpy as np

from ..numerics.arrays import Array

# In standard errors. Eight batches know their scatter only roughly, and collisions add that of thirty shells.
_NOISE = 4.0
_NOISE_WITH_COLLISIONS = 2.2
_TRIALS = 0.2  # the next trial functions change so much less than the last ones did
_UNSEEN = 0.04  # the least share of Sigma with collisions: what further trial functions and lower shells do unforeseen
_LEVELS = 0.3
_ONE_MODE = 0.12  # set by how far dipole modes miss Kohn's theorem


@dataclass(frozen=True)
class Convergence:
    """What is known about Sigma at the pole.

    Attributes
    ----------
    sigma, slope : its value, and its derivative in frequency.
    offset : how the pole's energy and damping move if a sharp cutoff gives way to orbits.
    halving : the change of Sigma if the orbits take over at half the energy.
    noise : the standard errors of its two parts, from the orbits' batches.
    vacuum : eps_p sqrt(n a^3), the scale of the shift at T = 0.
    gamma : the instrumental width at which the pole was read.
    trials, levels : with collisions, what the highest trial functions do, and the part of Sigma that gets none.
    """

    sigma: complex
    slope: complex
    offset: complex
    halving: complex
    noise: complex
    vacuum: float
    gamma: float
    trials: complex
    levels: complex


@dataclass(frozen=True)
class FitConvergence:
    """How the energy and the damping of the fit to R move, as arrays ``[temperature, 2]``.

    Most are the answers to the changes in `Convergence`, which here concern Delta P as well as Sigma. A complex answer
    counts by its modulus. ``ends`` is the error from the ends of the window: the share of its outer quarters, plus
    how far the fit misses a lone pole. ``thermal`` is the ``vacuum`` of `Convergence` times kT/lambda_0, which is the
    scale of a warm cloud's Sigma. It measures the push of the mode's partner at -eps_p, which the theory leaves out.
    """

    offset: Array
    halving: Array
    sigma: Array
    vacuum: Array
    noise: Array
    ends: Array
    thermal: Array
    trials: Array
    levels: Array


@dataclass(frozen=True)
class Weights:
    """How much of these parts of the `Convergence` counts as a method's own error."""

    halving: float
    sigma: float
    vacuum: float


def _own_errors(convergence: Convergence | FitConvergence, weights: Weights, collides: bool) -> list[Array]:
    """Return the errors of the method and of the collisions, which add in quadrature."""
    return [
        weights.halving * np.abs(convergence.halving),
        max(weights.sigma, _UNSEEN * collides) * np.abs(convergence.sigma),
        weights.vacuum * np.abs(convergence.vacuum),
        _TRIALS * np.abs(convergence.trials),
        _LEVELS * np.abs(convergence.levels),
    ]


def error_bars(convergence: Convergence, weights: Weights, collides: bool) -> tuple[float, float]:
    """Return the bars of the pole's energy and damping."""
    own = math.hypot(*_own_errors(convergence, weights, collides))
    noise = (_NOISE_WITH_COLLISIONS if collides else _NOISE) * convergence.noise
    # The pole follows Re Sigma, and then reads Im Sigma somewhere else.
    gain = 1 / max(abs(1 - convergence.slope.real), 0.25)
    drift = convergence.slope.imag
    energy = gain * math.hypot(own, noise.real)
    blur = convergence.gamma * convergence.slope.real  # the damping that is due to gamma alone, to first order
    damping = math.hypot(own, noise.imag, drift * energy, blur)
    return abs(convergence.offset.real) + energy, abs(convergence.offset.imag) + damping


def fit_error_bars(convergence: FitConvergence, weights: Weights, collides: bool) -> Array:
    """Return the bars of the fit's energy and damping. They have the pole's terms, and two of their own."""
    noise = (_NOISE_WITH_COLLISIONS if collides else _NOISE) * convergence.noise
    terms = [*_own_errors(convergence, weights, collides), noise, convergence.ends, _ONE_MODE * convergence.thermal]
    return np.abs(convergence.offset) + np.linalg.norm(terms, axis=0)
