"""A uniform gas in equilibrium: its quasiparticles, its equation of state, and Landau's two speeds of sound."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from scipy import optimize, special

from ..equilibrium.waves import fluctuation, occupation
from ..numerics.arrays import Array
from ..numerics.interpolation import gauss_panels

_HOTTEST = 40  # in kT: the highest energy of the cloud
_PANEL = 2 ** (1 / 3)  # the ratio between the ends of a panel of momenta
# In units of the highest. An odd order would put a point in the middle of the first panel, where a step can lie.
_MOMENTA, _WIDTHS = gauss_panels(np.append(0, _PANEL ** np.arange(-44, 1)), 6)


def energy(p: Any, mean_field: float) -> Any:
    """Return the energy of a quasiparticle in the mean field Lambda.

        E = p sqrt(p^2/4 + Lambda)

    This is equation (1) of `uniform`.
    """
    return p * np.sqrt(p**2 / 4 + mean_field)


def momentum(e: Any, mean_field: float | Array) -> Any:
    """Return the momentum at which a quasiparticle has the energy ``e``."""
    return e * np.sqrt(2 / (np.hypot(e, mean_field) + mean_field))


def speed(p: Any, mean_field: float) -> Any:
    """Return dE/dp."""
    return (p**2 / 2 + mean_field) / np.sqrt(p**2 / 4 + mean_field)


def critical_energy(density: float) -> float:
    """Return kT_c = 2 pi (n/zeta(3/2))^(2/3), at which an ideal gas condenses."""
    return 2 * np.pi * float(density / special.zeta(1.5)) ** (2 / 3)


@dataclass(frozen=True)
class Medium:
    """A uniform gas with the coupling ``g``, the mean field Lambda and the thermal energy ``kt``.

    Above the transition the mean field is 0, and the lowest level holds the finite number ``ground``.
    An integrand may have a step where the quasiparticles have the speed ``resonant``.
    """

    g: float
    mean_field: float
    kt: float
    ground: float = math.inf
    resonant: float = 0.0

    @cached_property
    def p(self) -> Array:
        """The momenta on which the cloud is integrated. Any step lies between two of their panels."""
        top = momentum(_HOTTEST * self.kt or 1.0, self.mean_field)
        if self.resonant > math.sqrt(self.mean_field):
            step = math.sqrt(
                (self.resonant + math.sqrt(self.resonant**2 + 8 * self.mean_field)) ** 2 / 4 - 4 * self.mean_field
            )
            top = step * _PANEL ** math.ceil(math.log(top / step, _PANEL))
        return top * _MOMENTA

    @cached_property
    def energies(self) -> Array:
        """E at those momenta."""
        return energy(self.p, self.mean_field)

    @property
    def e(self) -> Array:
        """dE/dLambda = p^2/2E, which is also the number of atoms that a quasiparticle carries."""
        return self.p**2 / (2 * self.energies)

    @property
    def _states(self) -> Array:
        return self.p**3 * _WIDTHS / (2 * np.pi**2 * _MOMENTA)

    @cached_property
    def filled(self) -> Array:
        """The weights of an integral of N d^3p/(2 pi)^3."""
        return self._states * occupation(self.energies, self.kt, self.ground)

    @cached_property
    def weights(self) -> Array:
        """The weights of the product (a|b), which is the integral of N (N + 1) a b/kT."""
        return self._states * fluctuation(self.energies, self.kt, self.ground)

    @property
    def excited(self) -> float:
        """n' = integral of N e + 4 Lambda^(3/2)/(3 pi^2), as in equation (4) of `uniform`."""
        return self.filled @ self.e + 4 * self.mean_field**1.5 / (3 * np.pi**2)

    @property
    def density(self) -> float:
        """n = Lambda/g + n', which counts all atoms."""
        return self.mean_field / self.g + self.excited

    @property
    def cloud(self) -> float:
        """n_cloud = integral of N (p^2/2 + Lambda)/E + Lambda^(3/2)/(3 pi^2), the atoms outside the condensate."""
        return self.filled @ (self.e + self.mean_field / self.energies) + self.mean_field**1.5 / (3 * np.pi**2)

    @property
    def condensate(self) -> float:
        """The condensate's density n_0."""
        return self.density - self.cloud

    @property
    def softness(self) -> float:
        """A = dn'/dLambda at fixed occupations."""
        return 2 * math.sqrt(self.mean_field) / np.pi**2 - self.filled @ (self.e**2 / self.energies)

    @cached_property
    def speeds(self) -> tuple[float, float]:
        """Landau's fast and slow speed. There is no slow one without a condensate, or without a cloud.

            c^4 - c^2 [(dP/dn)_sigma + b] + b (dP/dn)_T = 0,    b = (n - n_n) sigma^2/(n_n dsigma/dT)

        This is equation (7) of `uniform`. The derivatives follow from dP = n dmu + s dT, with mu = 2 g n - Lambda.
        """
        n = self.density
        if not self.mean_field:
            return math.sqrt(10 / 9 * self.filled @ self.energies / n + 2 * self.g * n), np.nan
        dn_dfield = 1 / self.g + self.softness - self.weights @ self.e**2
        isothermal = n * (2 * self.g - 1 / dn_dfield)
        if not self.kt:
            return math.sqrt(isothermal), np.nan
        y = self.energies / self.kt
        dn_dt = self.weights @ (self.e * y)  # and ds/dLambda is minus that
        entropy = self.filled @ y - self._states @ np.log(-np.expm1(-y))
        heat = self.weights @ y**2 + dn_dt**2 / dn_dfield  # ds/dT at a fixed n
        adiabatic = isothermal + (entropy + n * dn_dt / dn_dfield) ** 2 / (n * heat)
        normal = self.weights @ self.p**2 / 3
        b = (n - normal) * entropy**2 / (normal * n * heat)
        slow, fast = np.sqrt(np.polynomial.polynomial.polyroots([b * isothermal, -adiabatic - b, 1]).real)
        return fast, slow


def condensed(g: float, n0: float, kt: float) -> Medium:
    """Return the gas whose condensate has the density ``n0``."""
    most = 2 * g * n0 + (g * kt) ** 2
    return Medium(g, optimize.brentq(lambda x: Medium(g, x, kt).condensate - n0, 1e-3 * g * n0, most, xtol=1e-300), kt)


def normal(g: float, density: float, kt: float) -> Medium | None:
    """Return the gas above the transition, or None if the equation of state still allows it a condensate."""
    least = optimize.minimize_scalar(lambda x: Medium(g, g * density * x**2, kt).density, bounds=(0, 1)).fun
    if least <= density:
        return None
    log_ground = optimize.brentq(lambda x: Medium(g, 0, kt, math.exp(x)).density - density, -60, 40)
    return Medium(g, 0, kt, math.exp(log_ground))
