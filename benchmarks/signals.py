"""How often the errors of `fit_signal` cover the truth, for each kind of fault that a measured signal can have.

python -m benchmarks.signals [FIRST_SEED [COUNT]]

Each seed draws its own frequency, rate, phase, noise and number of points. Seeds below 10,000 served to design the
fit, so the figures in the book come from those above.
"""

import sys
import warnings
from typing import Any

import numpy as np
import pandas as pd
from scipy.optimize import curve_fit

from sobplib import fit_signal
from sobplib.numerics.arrays import Array

KINDS = ("clean", "uneven", "bad shots", "bad first shot", "drift", "beat", "means of three", "sparse", "in seconds")


def _wave(
    time_ms: Array, frequency: float, damping: float, phase: float, amplitude: float = 1, offset: float = 0
) -> Array:
    return offset + amplitude * np.exp(-damping * time_ms / 1e3) * np.sin(2 * np.pi * frequency * time_ms / 1e3 + phase)


def made_up(kind: str, seed: int) -> tuple[dict[str, Any], tuple[float, float, float]]:
    """Return the arguments of `fit_signal`, and the true frequency, rate and phase."""
    random = np.random.default_rng([seed, KINDS.index(kind)])
    count = random.integers(35, 90)
    frequency = random.uniform(15, 250)
    step = 1e3 / frequency * (random.uniform(0.62, 0.85) if kind == "sparse" else 1 / random.uniform(4, 8))
    span = count * step
    times = random.uniform(0, span, count) if kind == "uneven" else step * np.arange(count)
    truth = frequency, random.uniform(0.3, 2.5) * 1e3 / span, random.uniform(0, 2 * np.pi)
    noise = random.uniform(0.03, 0.1)
    shots = _wave(times, *truth, offset=30) + random.normal(0, noise, (3, count))
    given = {"time_ms": times, "values": shots[0]}
    if kind == "bad shots":
        bad = random.choice(count, random.integers(1, 5), replace=False)
        shots[0, bad] += random.choice([-1, 1], len(bad)) * np.exp(random.uniform(np.log(0.7), np.log(30), len(bad)))
    elif kind == "bad first shot":
        shots[0, 0] += random.choice([-1, 1]) * random.uniform(1, 3)
    elif kind == "drift":
        shots[0] += random.uniform(-3, 3) * times / span + random.uniform(-1, 1) * np.exp(-2 * times / span)
    elif kind == "beat":
        apart = random.choice([-1, 1]) * random.uniform(0.6, 3) * 1e3 / span
        shots[0] += _wave(times, frequency + apart, truth[1], random.uniform(0, 2 * np.pi), random.uniform(0.3, 0.6))
    elif kind == "means of three":
        given |= {"values": shots.mean(axis=0), "errors": shots.std(axis=0, ddof=1) / np.sqrt(3)}
    elif kind == "sparse":
        given["near_hz"] = frequency * random.uniform(0.95, 1.05)
    elif kind == "in seconds":
        given["time_ms"] = pd.Series(times / 1e3, name="time (s)")
    return given, truth


def measure(kind: str, seeds: range) -> tuple[Array, Array]:
    """Return each seed's misses in units of the errors, and the errors over those of plain least squares."""
    misses, growth = [], []
    for seed in seeds:
        given, truth = made_up(kind, seed)
        with warnings.catch_warnings(action="ignore"):
            fit = fit_signal(**given)
        errors = np.array([fit.frequency_error_hz, fit.damping_error_per_s])
        misses.append((np.array([fit.frequency_hz, fit.damping_per_s]) - truth[:2]) / errors)
        if kind in ("clean", "uneven"):
            plain = curve_fit(_wave, given["time_ms"], given["values"], [*truth, 1, 30])[1]
            growth.append(errors / np.sqrt(np.diag(plain)[:2]))
    return np.abs(misses), np.array(growth)


def main(first: int = 10_000, count: int = 400) -> None:
    print(f"{count} signals of each kind, from seed {first}")
    print(f"{'':16}{'within one error':>22}{'beyond':>10}{'':6}{'errors over a':>16}")
    print(f"{'kind':16}{'frequency':>12}{'rate':>10}{'4 errors':>10}{'NaN':>6}{'plain fit':>16}")
    for kind in KINDS:
        misses, growth = measure(kind, range(first, first + count))
        frequency, rate = np.mean(misses < 1, axis=0)
        wrong, lost = (np.mean(each.any(axis=1)) for each in (misses > 4, np.isnan(misses)))
        ratio = f"{growth.mean():16.3f}" if growth.size else ""
        print(f"{kind:16}{frequency:12.0%}{rate:10.0%}{wrong:10.1%}{lost:6.1%}{ratio}", flush=True)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
