"""What holds a uniform gas: nothing, for a plane wave of a given length, or a cylinder with hard walls."""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.polynomial.legendre import legder, legval, legvander
from scipy import linalg, special

from ..numerics.arrays import Array
from ..numerics.interpolation import gauss_panels, lagrange_weights
from .medium import momentum

THICKEST = 0.3  # a gas is not uniform if the condensate heals over a larger share of the box


@dataclass(frozen=True)
class Wave:
    """An endless gas with a wave of the wave number ``q``. Its atom numbers are those in a unit of volume."""

    q: float

    @property
    def volume(self) -> float:
        """The volume in which the atoms are counted."""
        return 1.0

    def thickness(self, eigenvalue: float) -> float:
        """Return the healing length 1/sqrt(lambda_0), as a share of the way from the centre to the nearest wall."""
        return 0.0

    def condensate(self, eigenvalue: float) -> tuple[float, float]:
        """Return g N_0 for the eigenvalue lambda_0, and the wave number of the condensate's sound."""
        return eigenvalue, self.q


@dataclass(frozen=True)
class Box(Wave):
    """A cylinder of the length pi/q. Its sound is the lowest mode that is odd along the axis."""

    radius: float

    @property
    def volume(self) -> float:
        return np.pi**2 * self.radius**2 / self.q

    def thickness(self, eigenvalue: float) -> float:
        return eigenvalue**-0.5 / min(self.radius, np.pi / (2 * self.q))

    def condensate(self, eigenvalue: float) -> tuple[float, float]:
        """Interpolate between condensates that are solved at powers of sqrt(2). The sound has E(q) = epsilon."""
        empty = ((special.jn_zeros(0, 1)[0] / self.radius) ** 2 + self.q**2) / 2
        place = 2 * math.log2(eigenvalue)
        rungs = math.floor(place) + np.arange(-1, 3)
        eigenvalues = 2.0 ** (rungs / 2)
        couplings, energies = np.transpose([between_walls(self.radius, np.pi / self.q, x) for x in eigenvalues])
        squares = momentum(energies, eigenvalues) ** 2
        share, square = [couplings / (eigenvalues - empty), squares] @ lagrange_weights(rungs, place)
        return share * (eigenvalue - empty), math.sqrt(square)


class _Line:
    """One direction from the centre to the wall at ``size``. It is radial if its ``dimension`` is 2.

    Its functions are P_(n+2) - P_n of Legendre, which vanish at the wall and resolve a thin layer there with few terms.
    """

    def __init__(self, size: float, dimension: int, eigenvalue: float) -> None:
        self._size = size
        self._count = min(6 + round(1.7 * math.sqrt(size * math.sqrt(eigenvalue))), 44)
        x, weights = gauss_panels(np.array([-1, 1]), 6 * self._count)
        self._x = x[x > 0]
        self.weights = weights[x > 0] * (2 * np.pi * size**2 * self._x if dimension == 2 else 2 * size)

    def functions(self, parity: int) -> tuple[Array, Array]:
        """Return functions ``[point, n]`` that are orthonormal and have a diagonal kinetic energy, and that energy."""
        n = parity + 2 * np.arange(self._count)
        legendre = legvander(self._x, n[-1] + 2)
        values = legendre[:, n + 2] - legendre[:, n]
        slopes = (2 * n + 3) * legendre[:, n + 1] / self._size
        kinetic, vectors = linalg.eigh(slopes.T * self.weights @ slopes / 2, values.T * self.weights @ values)
        return values @ vectors, kinetic

    def smooth(self, parity: int) -> tuple[Array, Array]:
        """Return a few polynomials ``[point, n]`` that need not vanish at the wall, and their slopes."""
        chosen = np.eye(12)[:, parity::2]
        return legval(self._x, chosen).T, legval(self._x, legder(chosen)).T / self._size


def _matrix(radial: Array, axial: Array, weighted: Array) -> Array:
    """Return the matrix of a field ``[r, z]``, which has the weights in it, between products of these functions."""
    size = radial.shape[1] * axial.shape[1]
    return np.einsum(
        "ri,rj,rz,zk,zl->ikjl",
        radial,
        radial,
        weighted,
        axial,
        axial,
        optimize=["einsum_path", (0, 1), (1, 2), (0, 1), (0, 1)],
    ).reshape(size, size)


@lru_cache(maxsize=256)
def between_walls(radius: float, length: float, eigenvalue: float) -> tuple[float, float]:
    """Return g N_0 of the condensate with this lambda_0, and the energy of its lowest mode that is odd along the axis.

        (-lap/2 + psi^2 - lambda_0) psi = 0,    epsilon^2 = least of <psi^2 |grad theta|^2/2>/<psi theta|B^-1|psi theta>

    This is equation (9) of `uniform`, with psi^2 = g n_0 and B = -lap/2 + 3 psi^2 - lambda_0.
    """
    across = _Line(radius, 2, eigenvalue)
    along = _Line(length / 2, 1, eigenvalue)
    weights = np.outer(across.weights, along.weights)
    radial, radial_energies = across.functions(0)

    def divide(parity: int, psi: Array, fields: Array) -> Array:
        """Return B^-1 of some fields."""
        axial, axial_energies = along.functions(parity)
        b = _matrix(radial, axial, 3 * weights * psi**2)
        b += np.diag(np.add.outer(radial_energies, axial_energies).ravel() - eigenvalue)
        forces = radial.T @ (weights * fields) @ axial
        answers = linalg.solve(b, forces.reshape(-1, len(b)).T, assume_a="pos").T.reshape(forces.shape)
        return radial @ answers @ axial.T

    # Newton's method, from a condensate that ignores the walls
    psi = np.full_like(weights, math.sqrt(eigenvalue))
    for _ in range(30):
        before, psi = psi, divide(0, psi, 2 * psi**3)
        if np.abs(psi - before).max() < 1e-4 * psi.max():
            break

    (r, r_slope), (z, z_slope) = across.smooth(0), along.smooth(1)
    stiffness = (_matrix(r_slope, z, weights * psi**2) + _matrix(r, z_slope, weights * psi**2)) / 2
    pushes = psi * np.einsum("ri,zk->ikrz", r, z).reshape(-1, *psi.shape)
    compliance = np.tensordot(weights * pushes, divide(1, psi, pushes), ((1, 2), (1, 2)))
    return np.sum(weights * psi**2), linalg.eigvalsh(compliance, stiffness)[-1] ** -0.5
