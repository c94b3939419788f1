"""The ground state of the Gross-Pitaevskii equation, (-lap/2 + V + g phi^2) phi = lambda_0 phi."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike
from scipy.sparse.linalg import LinearOperator, cg

from .arrays import Array, lock_fields, may_underflow, read_only
from .oscillator import Basis, Grid, gauss_grid
from .trap import Trap


class UnstableError(ArithmeticError):
    """The gas has no stable condensate."""

    def __str__(self) -> str:
        return "no stable condensate: the attractive gas collapses, or the basis is too small to hold it"


@dataclass(frozen=True, eq=False)
class Condensate:
    """The condensate phi, real and normalised to 1. Its arrays and its grid's are shared, and so read-only.

    Attributes
    ----------
    kappa, g : omega_z/omega_r, and the coupling N_0 U_0.
    limit : the bound on 2 n_r + m + kappa n_z in the oscillator basis.
    coefficients : phi in `basis`.
    lambda_0 : the eigenvalue, in hbar omega_r.
    """

    kappa: float
    g: float
    limit: float
    coefficients: Array
    lambda_0: float

    def __post_init__(self) -> None:
        lock_fields(self)

    @property
    def _trap(self) -> Trap:
        return Trap.axial(self.kappa)

    @cached_property
    def basis(self) -> Basis:
        """The oscillator states of block (0, 0)."""
        return Basis(self.kappa, self.limit)

    @cached_property
    def grid(self) -> Grid:
        """The grid on which every field of this condensate is given."""
        return gauss_grid(self.kappa, self.limit)

    @cached_property
    def phi(self) -> Array:
        """phi on `grid`."""
        return read_only(self.grid.field(self.basis, self.coefficients))

    def evaluate(self, r: ArrayLike, z: ArrayLike) -> Array:
        """Return phi as an array ``[z, r]``."""
        return self.basis.evaluate(self.coefficients, r, z)

    @cached_property
    def peak_density(self) -> float:
        """phi^2 at the centre of the trap."""
        return float(self.evaluate(0, 0)[0, 0] ** 2)

    @property
    @may_underflow
    def energies(self) -> tuple[float, float, float]:
        """The kinetic, trap and interaction energy of one atom."""
        trap = self.grid.integrate(self.grid.potential * self.phi**2)
        kinetic = float(self.basis.energies @ self.coefficients**2) - trap
        return kinetic, trap, self.g / 2 * self.grid.integrate(self.phi**4)

    @cached_property
    def _cubed(self) -> Array:
        """The coefficients of phi^3."""
        return self.grid.coefficients(self.basis, self.phi**3)


def _solver(
    basis: Basis, grid: Grid, potential: Array, eigenvalue: float, phi: Array | None
) -> Callable[[Array], Array]:
    """Return the inverse of -lap/2 + V + potential - eigenvalue, on the space orthogonal to any ``phi``.

    It iterates without a matrix. The operator is stiff everywhere, so some tens of steps are enough.
    """
    multiply, diagonal = grid._multiplier(basis, potential), basis.energies - eigenvalue
    scale, shape = np.abs(diagonal) + abs(eigenvalue) + 1, (basis.size, basis.size)

    def across(x: Array) -> Array:
        return x if phi is None else x - (phi @ x) * phi

    matrix = LinearOperator(shape, lambda x: across(diagonal * x + multiply(x)), dtype=float)
    guess = LinearOperator(shape, lambda x: across(x / scale), dtype=float)

    def solve(force: Array) -> Array:
        return cg(matrix, across(force), M=guess, rtol=1e-11, atol=1e-15 * np.linalg.norm(force), maxiter=2000)[0]

    return solve


def compliance(condensate: Condensate, basis: Basis) -> Callable[[Array], Array]:
    """Return the map from a force in one block to the change of shape that it causes, B^-1 Q."""
    phi = condensate.coefficients if basis == condensate.basis else None
    return _solver(basis, condensate.grid, 3 * condensate.g * condensate.phi**2, condensate.lambda_0, phi)


def _lift(matrix: Array, condensate: Condensate, basis: Basis) -> Array:
    """Turn the mean field's matrix into A, in place."""
    matrix[np.diag_indices(basis.size)] += basis.energies - condensate.lambda_0
    if (basis.m, basis.parity) == (0, 0):
        phi = condensate.coefficients
        for row, weight in zip(matrix, 2 * basis.energies.max() * phi, strict=True):
            row += weight * phi
    return matrix


def phase_matrix(condensate: Condensate, basis: Basis) -> Array:
    """Return A alone, as in `bogoliubov_matrices`."""
    return _lift(condensate.grid.matrix(basis, condensate.g * condensate.phi**2), condensate, basis)


def bogoliubov_matrices(condensate: Condensate, basis: Basis) -> tuple[Array, Array]:
    """Return A = -lap/2 + V + g phi^2 - lambda_0 and B = A + 2 g Q phi^2 Q in one block.

    Both vanish on phi. That direction is lifted far above the spectrum, so that A is positive
    definite in block (0, 0) too.
    """
    mean_field = condensate.g * condensate.grid.matrix(basis, condensate.phi**2)
    a = _lift(mean_field.copy(), condensate, basis)
    if (basis.m, basis.parity) == (0, 0):
        phi = condensate.coefficients
        mean_field -= np.outer(mean_field @ phi, phi)
        mean_field -= np.outer(phi, phi @ mean_field)
    mean_field *= 2
    mean_field += a
    return a, mean_field


def gaussian_widths(kappa: float, g: float) -> tuple[float, float] | None:
    """Return the radial and axial width of the best Gaussian, or None if a Gaussian collapses."""
    strength = g / (2 * np.pi) ** 1.5
    axial = np.geomspace(1e-2, 1e4, 4000) / np.sqrt(kappa)
    axial = axial[axial > -strength]
    radial = (1 + strength / axial) ** 0.25
    (too_narrow,) = np.nonzero(kappa**2 * axial**4 < 1 + strength * axial / radial**2)
    return (radial[too_narrow[-1]], axial[too_narrow[-1]]) if too_narrow.size else None


def _first_guess(basis: Basis, grid: Grid, g: float) -> Array:
    eigenvalue = Trap.axial(basis.kappa).thomas_fermi_eigenvalue(g)
    if eigenvalue > 2 + basis.kappa:
        return grid.coefficients(basis, np.sqrt(np.maximum(eigenvalue - grid.potential, 0)))
    widths = gaussian_widths(basis.kappa, g)
    if widths is None:
        raise UnstableError
    exponent = (grid.r / widths[0]) ** 2 + (grid.z[:, None] / widths[1]) ** 2
    return grid.coefficients(basis, np.exp(-exponent / 2))


@may_underflow
def solve_condensate(kappa: float, g: float, limit: float, start: Condensate | None = None) -> Condensate:
    """Find the ground state by Newton's method on the coefficients, at a fixed norm.

    ``start`` is a solution in another basis, which saves most of the steps.

    Raises
    ------
    ArithmeticError
        If an attractive gas collapses, or the basis is too small to show that it does not.
    """
    basis, grid = Basis(kappa, limit), gauss_grid(kappa, limit)
    phi = grid.coefficients(basis, start.evaluate(grid.r, grid.z)) if start else _first_guess(basis, grid, g)
    for _ in range(40):
        phi /= np.linalg.norm(phi)
        field = grid.field(basis, phi)
        image = basis.energies * phi + g * grid.coefficients(basis, field**3)
        eigenvalue = float(phi @ image)
        residual = image - eigenvalue * phi
        if np.linalg.norm(residual) < 1e-12 * (1 + abs(eigenvalue)):
            return _if_stable(Condensate(kappa, g, limit, phi * np.sign(phi[0]), eigenvalue))
        phi -= _solver(basis, grid, 3 * g * field**2, eigenvalue, phi)(residual)
    raise UnstableError


def _if_stable(condensate: Condensate) -> Condensate:
    """Refuse a saddle point, and a collapsed state that only the end of the basis holds up."""
    if condensate.g < 0:
        kinetic, trap, interaction = condensate.energies
        breaks_virial = abs(2 * kinetic - 2 * trap + 3 * interaction) > 0.02 * kinetic
        if breaks_virial or np.linalg.eigvalsh(bogoliubov_matrices(condensate, condensate.basis)[1])[0] <= 0:
            raise UnstableError
    return condensate
