"""A root between two points. SciPy's finder would take longer to load than to find a thousand."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any


def root(function: Callable[[float], Any], low: float, high: float, tolerance: float) -> float:
    """Return where ``function`` changes sign, by Chandrupatla's mix of bisection and inverse parabolas."""
    a, f_a, b, f_b, fraction = low, float(function(low)), high, float(function(high)), 0.5
    if not f_a * f_b <= 0:
        raise ValueError(f"no change of sign lies between {low:g} and {high:g}")
    while f_a and f_b and (least := (tolerance / 2 + 4e-16 * abs(a)) / abs(b - a)) < 0.5:
        x = a + min(max(fraction, least), 1 - least) * (b - a)
        f_x = float(function(x))
        # a is the newest point, b has the other sign, and c has just left the bracket.
        (b, f_b), (c, f_c) = ((b, f_b), (a, f_a)) if (f_x > 0) == (f_a > 0) else ((a, f_a), (b, f_b))
        a, f_a, fraction = x, f_x, 0.5
        along, rise = (a - b) / (c - b), (f_a - f_b) / (f_c - f_b)
        if rise**2 < along and (1 - rise) ** 2 < 1 - along:
            fraction = f_a / (f_b - f_c) * (f_c / (f_b - f_a) - (c - a) / (b - a) * f_b / (f_c - f_a))
    return float(a if abs(f_a) < abs(f_b) else b)
