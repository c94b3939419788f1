"""The condensate: the ground state of the Gross-Pitaevskii equation, and the operators of its small oscillations.

    (-lap/2 + V + g phi^2) phi = lambda_0 phi

This is equation (2) of `condensate`.
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property, reduce

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import brentq
from scipy.sparse.linalg import LinearOperator, cg, eigsh

from ..basis.bases import OscillatorStates, Quadrature
from ..basis.symmetry import Axial, Symmetry
from ..numerics.arrays import Array, lock_fields, may_underflow, read_only
from ..trap.harmonic import Trap


class UnstableError(ArithmeticError):
    """The gas has no stable condensate."""

    def __str__(self) -> str:
        return "no stable condensate: the attractive gas collapses, or the basis is too small to hold it"


@dataclass(frozen=True, eq=False)
class Condensate:
    """The condensate phi, real and normalised to 1. Its arrays and its grid's are shared, and so read-only.

    Attributes
    ----------
    g : the coupling N_0 U_0.
    limit : the highest energy of the oscillator basis, above its ground state.
    coefficients : phi in `basis`.
    lambda_0 : the eigenvalue, in hbar omega_r.
    """

    g: float
    limit: float
    coefficients: Array
    lambda_0: float
    symmetry: Symmetry = field(repr=False)

    def __post_init__(self) -> None:
        lock_fields(self)

    @property
    def trap(self) -> Trap:
        """The trap, with the axes of the symmetry."""
        return self.symmetry.trap

    @cached_property
    def basis(self) -> OscillatorStates:
        """The oscillator states of the condensate's own block, which is (0, 0) or (0, 0, 0)."""
        return self.symmetry.basis(self.limit)

    @cached_property
    def grid(self) -> Quadrature:
        """The grid on which every field of this condensate is given."""
        return self.symmetry.grid(self.limit)

    @cached_property
    def phi(self) -> Array:
        """phi on `grid`."""
        return read_only(self.grid.field(self.basis, self.coefficients))

    def evaluate(self, *points: ArrayLike, **named: ArrayLike) -> Array:
        """Return phi at ``r`` and ``z`` as an array ``[z, r]``, or without an axis at ``x``, ``y`` and ``z``."""
        return self.basis.evaluate(self.coefficients, *points, **named)

    @cached_property
    def peak_density(self) -> float:
        """phi^2 at the centre of the trap."""
        return self.evaluate(*[0] * self.grid.weights.ndim).item() ** 2

    @property
    @may_underflow
    def energies(self) -> tuple[float, float, float]:
        """The kinetic, trap and interaction energy of one atom.

            integral of |grad phi|^2/2,    integral of V phi^2,    integral of g phi^4/2

        These are the terms of equation (1) of `condensate`.
        """
        trap = self.grid.integrate(self.grid.potential * self.phi**2)
        kinetic = float(self.basis.energies @ self.coefficients**2) - trap
        return kinetic, trap, self.g / 2 * self.grid.integrate(self.phi**4)

    @cached_property
    def widths(self) -> Array:
        """The root mean square of the coordinate along each axis of a field."""
        return read_only(np.sqrt([self.grid.integrate(x**2 * self.phi**2) for x in np.ix_(*self.grid.points)]))

    @cached_property
    def cubed(self) -> Array:
        """The coefficients of phi^3."""
        return read_only(self.grid.coefficients(self.basis, self.phi**3))

    @property
    def mean_field(self) -> Array:
        """mu = g phi^2 on `grid`."""
        return self.g * self.phi**2

    def overlap(self, basis: OscillatorStates, s: Array) -> Array:
        """Return the integral of phi^3 s, which is zero outside the condensate's block.

        Times g it is c, the change of the eigenvalue that a mode makes: equation (2) of `derivation`.
        """
        return self.cubed @ s if basis == self.basis else np.zeros(s.shape[1:])


def _solver(
    basis: OscillatorStates,
    grid: Quadrature,
    potential: Array,
    eigenvalue: float,
    phi: Array | None,
    tolerance: float = 1e-11,
) -> Callable[[Array], Array]:
    """Return the inverse of -lap/2 + V + potential - eigenvalue, on the space orthogonal to any ``phi``.

    It iterates without a matrix. The operator is stiff everywhere, so some tens of steps are enough.
    """
    multiply = grid.multiplier(basis, potential)
    diagonal = basis.energies - eigenvalue
    scale = np.abs(diagonal) + abs(eigenvalue) + 1
    shape = (basis.size, basis.size)

    def across(x: Array) -> Array:
        return x if phi is None else x - (phi @ x) * phi

    matrix = LinearOperator(shape, lambda x: across(diagonal * x + multiply(x)), dtype=float)
    guess = LinearOperator(shape, lambda x: across(x / scale), dtype=float)

    def solve(force: Array) -> Array:
        return cg(matrix, across(force), M=guess, rtol=tolerance, atol=1e-15 * np.linalg.norm(force), maxiter=2000)[0]

    return solve


def compliance(condensate: Condensate, basis: OscillatorStates) -> Callable[[Array], Array]:
    """Return the map B^-1 Q, from a force in one block to the change of shape that it causes.

        B = A + 2 g phi^2,    and Q takes out the part along phi

    It does the sum over modes in equation (5) of `derivation`, without any mode.
    """
    phi = condensate.coefficients if basis == condensate.basis else None
    return _solver(basis, condensate.grid, 3 * condensate.mean_field, condensate.lambda_0, phi)


def _lift(matrix: Array, condensate: Condensate, basis: OscillatorStates) -> Array:
    """Turn the mean field's matrix into A, in place."""
    matrix[np.diag_indices(basis.size)] += basis.energies - condensate.lambda_0
    if basis == condensate.basis:
        phi = condensate.coefficients
        for row, weight in zip(matrix, 2 * basis.energies.max() * phi, strict=True):
            row += weight * phi
    return matrix


def phase_matrix(condensate: Condensate, basis: OscillatorStates) -> Array:
    """Return A alone, as in `bogoliubov_matrices`."""
    return _lift(condensate.grid.matrix(basis, condensate.mean_field), condensate, basis)


def bogoliubov_matrices(condensate: Condensate, basis: OscillatorStates) -> tuple[Array, Array]:
    """Return the two operators of the Bogoliubov equations in one block.

        A = -lap/2 + V + g phi^2 - lambda_0,    B = A + 2 g Q phi^2 Q

    These are equations (1) and (5) of `quasiparticles`, with the projector Q that takes out the part along phi. With it
    both vanish on phi. That direction is lifted far above the spectrum,
    so that A is positive definite in the condensate's own block too.
    """
    mean_field = condensate.g * condensate.grid.matrix(basis, condensate.phi**2)
    a = _lift(mean_field.copy(), condensate, basis)
    if basis == condensate.basis:
        phi = condensate.coefficients
        mean_field -= np.outer(mean_field @ phi, phi)
        mean_field -= np.outer(phi, phi @ mean_field)
    mean_field *= 2
    mean_field += a
    return a, mean_field


def gaussian_widths(trap: Trap, g: float) -> Array | None:
    """Return the widths along x, y and z of the best Gaussian, or None if a Gaussian collapses.

    Each obeys omega^2 w^4 = 1 + q w^2, where q is g/(2 pi)^(3/2) over the product of all three.
    """
    squares = np.array(trap.along("xyz")) ** 2

    def widths(q: float) -> Array:
        return np.sqrt((q + np.sqrt(q**2 + 4 * squares)) / (2 * squares))

    def excess(q: float) -> float:
        return abs(q) * widths(q).prod() - abs(g) / (2 * np.pi) ** 1.5

    trials = np.sign(g) * trap.softest * np.append(0, np.geomspace(1e-3, 1e4, 1000))
    beyond = next((i for i, q in enumerate(trials) if excess(q) >= 0), None)  # the first root is the stable one
    if beyond is None:
        return None
    return widths(brentq(excess, trials[beyond - 1], trials[beyond]) if beyond else 0.0)


def _first_guess(trap: Trap, grid: Quadrature, g: float) -> Array:
    eigenvalue = trap.thomas_fermi_eigenvalue(g)
    if eigenvalue > 2 * trap.zero_point:
        return np.sqrt(np.maximum(eigenvalue - grid.potential, 0))
    if (widths := gaussian_widths(trap, g)) is None:
        raise UnstableError
    exponents = [(x / width) ** 2 for x, width in zip(grid.points, widths[::-1], strict=False)]
    return np.exp(-reduce(np.add.outer, exponents) / 2)


@may_underflow
def ground_state(symmetry: Symmetry, g: float, limit: float, start: Condensate | None = None) -> Condensate:
    """Find the condensate by Newton's method on the coefficients, at a fixed norm, from any ``start``."""
    basis = symmetry.basis(limit)
    grid = symmetry.grid(limit)
    guess = start.evaluate(*grid.points[::-1]) if start else _first_guess(symmetry.trap, grid, g)
    phi = grid.coefficients(basis, guess)
    for _ in range(40):
        phi /= np.linalg.norm(phi)
        values = grid.field(basis, phi)
        image = basis.energies * phi + g * grid.coefficients(basis, values**2 * values)
        eigenvalue = float(phi @ image)
        residual = image - eigenvalue * phi
        if (error := float(np.linalg.norm(residual)) / (1 + abs(eigenvalue))) < 1e-12:
            return _if_stable(Condensate(g, limit, phi * np.sign(phi[0]), eigenvalue, symmetry))
        # A step need not be more exact than the next residual will be small.
        phi -= _solver(basis, grid, 3 * g * values**2, eigenvalue, phi, min(max(error, 1e-13 / error), 1e-3))(residual)
    raise UnstableError


def solve_condensate(kappa: float, g: float, limit: float) -> Condensate:
    """Find the ground state in a trap with the axis z and omega_z/omega_r = kappa, in a basis up to ``limit``.

    Raises
    ------
    ArithmeticError
        If an attractive gas collapses, or the basis is too small to show that it does not.
    """
    return ground_state(Axial(Trap.axial(kappa)), g, limit)


def _is_saddle(condensate: Condensate) -> bool:
    """Tell whether B has a negative eigenvalue, on the space orthogonal to phi."""
    basis = condensate.basis
    phi = condensate.coefficients
    multiply = condensate.grid.multiplier(basis, 3 * condensate.mean_field)
    diagonal = basis.energies - condensate.lambda_0

    def lifted(x: Array) -> Array:
        across = x - (phi @ x) * phi
        image = diagonal * across + multiply(across)
        return image + (phi @ (x - image)) * phi

    operator = LinearOperator((basis.size, basis.size), lifted, dtype=float)
    return basis.size > 1 and eigsh(operator, 1, which="SA", v0=np.ones(basis.size), tol=1e-3)[0][0] <= 0


def _if_stable(condensate: Condensate) -> Condensate:
    """Refuse a saddle point, and a collapsed state that only the end of the basis holds up."""
    if condensate.g < 0:
        kinetic, trap, interaction = condensate.energies
        if abs(2 * kinetic - 2 * trap + 3 * interaction) > 0.02 * kinetic or _is_saddle(condensate):
            raise UnstableError
    return condensate
