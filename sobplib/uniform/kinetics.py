"""The response of a uniform gas whose cloud feels its own mean field, and collides."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
from numpy.polynomial.legendre import leggauss, legvander

from ..numerics.arrays import Array
from .collisions import ORDERS, Collisions
from .medium import Medium, energy, speed

_COSINES, _COSINE_WEIGHTS = leggauss(16)
_NEAR = 3  # within this |zeta| the flight's logarithm is taken exactly, and beyond it Gauss's rule is exact enough


def _pairs(x: Array) -> Array:
    """Return P_l P_l' along two last axes."""
    legendre = legvander(x, ORDERS[-1])
    return legendre[..., None] * legendre[..., None, :]


_PAIRS = _pairs(_COSINES)


def _flight(zeta: Array) -> Array:
    """Return the mean over c of P_l(c) P_l'(c)/(c - zeta), as ``[zeta, l, l']``. Its cuts run straight down."""
    poles = _COSINE_WEIGHTS / 2 / (_COSINES - zeta[:, None])
    missed = (np.log(1j - 1j * zeta) - np.log(-1j - 1j * zeta)) / 2 - poles.sum(axis=1)
    return np.tensordot(poles, _PAIRS, 1) + _pairs(zeta) * np.where(np.abs(zeta) < _NEAR, missed, 0)[:, None, None]


@dataclass(frozen=True, eq=False)
class Kinetics:
    """A wave with the wave number ``q`` in a medium.

    Attributes
    ----------
    collisions : the cloud's, or None if it flies freely.
    factor, coupling : on the rate of the collisions, and on all that the cloud's motion does. The real gas has 1.
    """

    medium: Medium
    q: float
    collisions: Collisions | None = None
    factor: float = 1.0
    coupling: float = 1.0

    def cloud(self, z: complex) -> tuple[Array, complex]:
        """Return K between e and j, and a determinant that vanishes at its poles.

            K_ab = (a|b) + iz (a|(-iz + iq v_x + C)^-1|b)

        This is equation (5) of `uniform`. The ``functions`` are e, j and each Gamma B, and 1 - A is ``returned``.
        """
        if self.collisions and self.factor:
            medium = self.medium
            rates, trials, orders, matrices = self.collisions
        else:
            medium = replace(self.medium, resonant=z.real / self.q)
            rates, trials, orders, matrices = 0 * medium.p, medium.p[None][:0], ORDERS[:0], np.zeros((1, 0, 0))
        functions = np.vstack([medium.e, medium.p, np.sqrt(self.factor) * rates * trials])
        returned = np.eye(len(orders)) - matrices.mean(axis=0)
        orders = np.append([0, 1], orders)
        qv = self.q * speed(medium.p, medium.mean_field)
        flight = _flight((z + 1j * self.factor * rates) / qv) * (medium.weights / (1j * qv))[:, None, None]
        t = np.empty((len(orders), len(orders)), complex)
        for order in set(orders.tolist()):
            t[orders == order] = functions[orders == order] @ (flight[:, order, orders] * functions.T)
        system = np.eye(len(returned)) - t[2:, 2:] @ returned
        lag = t[:2, :2] + t[:2, 2:] @ returned @ np.linalg.solve(system, t[2:, :2])
        products = np.diag(functions[:2] ** 2 @ medium.weights / [1, 3])
        return self.coupling * (products + 1j * z * lag), np.linalg.det(system)

    def _equations(self, z: complex) -> tuple[Array, complex]:
        """Return the matrix on (dn, u, dLambda) of continuity, Euler's equation and the equation of state.

        These are equations (6) of `uniform`. Without a condensate there is dn alone, and chi = -K/(1 + 2 g K).
        """
        medium = self.medium
        g = medium.g
        q = self.q
        ((k_ee, k_ej), (_, k_jj)), own = self.cloud(z)
        if not medium.mean_field:
            return np.array([[-q / k_ee - 2 * g * q]]), own * k_ee
        euler = -q * g * (2 + q**2 / (4 * medium.mean_field)), z, q
        continuity = z, -q * (medium.density - k_jj - (1 - self.coupling) * medium.excited), q * k_ej
        state = -g, -g * k_ej, 1 + g * (self.coupling * medium.softness - k_ee)
        return np.array([euler, continuity, state]), own

    def response(self, z: complex) -> complex:
        """Return chi, the change of the density over the potential that drives it."""
        return self.q * np.linalg.inv(self._equations(z)[0])[0, 0]

    def determinant(self, z: complex) -> complex:
        """Return a function without poles that vanishes at each sound."""
        matrix, own = self._equations(z)
        return np.linalg.det(matrix) * own

    def first_order(self) -> complex:
        """Return Sigma_1: this theory's shift of the condensate's sound, to first order and without collisions.

        This is equation (8) of `uniform`.
        """
        medium = self.medium
        field = medium.mean_field
        q = self.q
        epsilon = energy(q, field)
        ((k_ee, k_ej), (_, k_jj)), _ = replace(self, collisions=None).cloud(epsilon)
        stiffening = (medium.excited - k_jj) / field + (medium.softness - k_ee) / (1 + q**2 / (4 * field))
        return medium.g * (epsilon * stiffening / 2 - q * k_ej + q**2 / (2 * epsilon) * (medium.cloud - medium.excited))
