"""The paper's self-energy of a plane wave, at its Bogoliubov energy."""

import math
from typing import NamedTuple

import numpy as np

from ..equilibrium.waves import occupation
from ..numerics.arrays import Array
from ..numerics.interpolation import gauss_panels
from .medium import Medium, energy, momentum, speed

_ORDER = 10
_SIDES, _SIDE_WEIGHTS = gauss_panels(np.array([-1, -0.98, -0.8, 0, 1]), _ORDER)  # close where the partner is slow
_BEYOND, _BEYOND_WEIGHTS = gauss_panels(np.array([0, 1]), 6)


class SelfEnergy(NamedTuple):
    """The two parts of Sigma. Each grows as 1/q for a long wave, and their sum vanishes with q."""

    static: float
    dynamic: complex


def _momenta(q: float, top: float) -> tuple[Array, Array]:
    """Return points and weights from 0 to infinity. They crowd towards 0 and q, where the integrand has logarithms."""
    steps = 3.0 ** -np.arange(1, 12)
    edges = np.unique([0, *q * steps, *q * (1 - steps), q, *q * (1 + steps), *np.geomspace(2 * q, top, 24)])
    p, weights = gauss_panels(edges, _ORDER)
    return np.append(p, top / _BEYOND), np.append(weights, top * _BEYOND_WEIGHTS / _BEYOND**2)


def uniform_self_energy(medium: Medium, q: float) -> SelfEnergy:
    """Return Sigma at z = E(q) + i0, in the medium's own mean field.

        Sigma = g Lambda integral of N L/4 + (N + 1/2) (B/4 + d_q^2/E) + s_q^2/p^2
        L = v_+^2/(z + E - E') - v_-^2/(z - E + E'),    v_+- = s_q (3 s s' + d d') +- d_q (d' s - s' d)
        B = w_+^2/(z - E - E') - w_-^2/(z + E + E'),    w_+- = s_q (3 s s' - d d') +- d_q (d' s + s' d)

    These are equations (2) and (3) of `uniform`. A prime stands for the momentum |p + q|.
    """
    field = medium.mean_field
    z = energy(q, field)
    p, widths = _momenta(q, 6 * math.sqrt(2 * medium.kt + 4 * field + q**2))
    e = energy(p, field)

    def s_of(k: Array | float) -> Array:
        return (1 + 4 * field / k**2) ** -0.25

    s_q = s_of(q)
    s = s_of(p)
    half = np.minimum(p, q)
    ends = np.array([np.abs(p - q), p + q])

    def mean(pole: Array, kind: int, sign: int) -> Array:
        """Return the mean over the angle of a vertex squared, over (pole - E'). Landau's ``kind`` is 1, Beliaev's -1.

        If the pole is near, its own numerator is taken out and integrated exactly.
        """

        def numerator(k: Array) -> Array:
            s_k = s_of(k)
            vertex = s_q * (3 * s * s_k + kind / (s * s_k)) + sign * (s / s_k - kind * s_k / s) / s_q
            return vertex**2 * k / (2 * p * q)

        low, high = energy(ends, field)
        nearest = np.clip(momentum(np.maximum(pole, low), field), *ends)
        is_near = np.abs(2 * pole - low - high) < 3 * (high - low)
        own = is_near * numerator(nearest) / speed(nearest, field)
        k = np.maximum(p, q) + half * _SIDES[:, None]
        rest = half * (_SIDE_WEIGHTS @ ((numerator(k) - own * speed(k, field)) / (pole - energy(k, field))))
        return rest + own * (np.log(pole - low + 0j) - np.log(pole - high + 0j))

    landau = mean(e + z, 1, 1) + mean(e - z, 1, -1).conj()
    beliaev = mean(z - e, -1, 1) + mean(-z - e, -1, -1)
    n = occupation(e, medium.kt, math.inf)
    weights = medium.g * field * widths * p**2 / (2 * np.pi**2)
    # Both parts diverge alike at high p, and 1/p^2 takes that out of each.
    static = weights @ ((n + 0.5) / e - 1 / p**2) / s_q**2
    dynamic = weights @ (n * landau / 4 + (n + 0.5) * beliaev / 4 + (s_q**2 + 1 / s_q**2) / p**2)
    return SelfEnergy(float(static), complex(dynamic))
