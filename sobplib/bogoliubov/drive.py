"""The perturbation P that excites a mode. About an axis, it also has the mode's factor exp(i m theta)."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..basis.bases import OscillatorStates, Tables
from ..basis.labels import Powers
from ..numerics.arrays import Array
from .condensate import Condensate, compliance
from .quasiparticles import Block, Mode


@dataclass(frozen=True, eq=False)
class Drive:
    """P = (the polynomial with these ``powers``) exp(-sharpness (x^2 + y^2 + z^2)), acting on ``mode``.

    If it ``follows_trap``, its terms have the weights that they have in the trap, as in omega_r^2 r^2 + omega_z^2 z^2.
    That is the drive which comes from changing the strength of the whole trap.
    """

    condensate: Condensate
    mode: Mode
    powers: Powers
    sharpness: float = 0.0
    follows_trap: bool = False

    @cached_property
    def terms(self) -> dict[tuple[int, ...], float]:
        """The weight of each term of the polynomial. The largest is 1."""
        frequencies = np.array(self.condensate.trap.along(self.condensate.grid.axes[::-1]))
        weights = np.prod(frequencies ** (self.follows_trap * np.array(self.powers)), axis=1)
        return dict(zip(self.powers, (weights / weights.max()).tolist(), strict=True))

    def _factors(self, target: OscillatorStates, source: OscillatorStates) -> list[Tables]:
        """Each term of P as a product of one matrix for each axis, by exact quadrature."""
        frequencies = self.condensate.trap.along(self.condensate.grid.axes)
        extra = float(np.max(np.array(self.powers)[:, ::-1] * frequencies))
        grid = self.condensate.symmetry.grid(target.limit + extra, 2, self.sharpness)
        axes = list(zip(grid.points, grid.line_weights, grid.tables(target), grid.tables(source), strict=True))
        return [
            tuple(
                left.T * (weights * np.exp(-self.sharpness * x**2) * x**power) @ right * weight ** (1 / len(axes))
                for power, (x, weights, left, right) in zip(term[::-1], axes, strict=True)
            )
            for term, weight in self.terms.items()
        ]

    def _apply(
        self, target: OscillatorStates, source: OscillatorStates, coefficients: Array, offset: float, scale: float = 1.0
    ) -> Array:
        """Return ``scale`` (P - offset) times the functions ``coefficients``, in the target's basis."""
        terms = self._factors(target, source)
        kind = coefficients.dtype
        if offset and not np.any(self.powers):
            # A wide spot is nearly constant: subtract before rounding to single precision, one axis at a time.
            (spot,) = terms
            same = [np.eye(len(factor)) for factor in terms[0]]
            terms = [(*spot[:i], spot[i] - (1 if i else offset) * same[i], *same[i + 1 :]) for i in range(len(spot))]
            offset = 0.0
        result = -scale * offset * coefficients if offset else np.zeros((target.size, *coefficients.shape[1:]), kind)
        for first, *others in terms:  # a power alone joins neighbours only
            target.add_mapped(result, source, coefficients, (scale * first, *others), banded=not self.sharpness)
        return result

    @cached_property
    def mean(self) -> float:
        """P_00, the integral of P phi^2."""
        basis = self.condensate.basis
        phi = self.condensate.coefficients
        return float(phi @ self._apply(basis, basis, phi, 0.0)) if self.mode.basis == basis else 0.0

    def apply(
        self, target: OscillatorStates, source: OscillatorStates, coefficients: Array, scale: float = 1.0
    ) -> Array:
        """Return ``scale`` (P - P_00) times functions of the source block, as coefficients of the target."""
        return self._apply(target, source, coefficients, self.mean, scale)

    @cached_property
    def _on_condensate(self) -> Array:
        return self.apply(self.mode.basis, self.condensate.basis, self.condensate.coefficients)

    @cached_property
    def amplitude(self) -> float:
        """How strongly the drive excites the mode.

            P_p0 = integral of P phi s_p

        This is equation (7) of `quasiparticles`.
        """
        return float(self._on_condensate @ self.mode.s)

    @cached_property
    def _strength(self) -> float:
        """The sum of eps P_p0^2 over all modes, which is <f|A|f> with f = (P - P_00) phi."""
        condensate = self.condensate
        pushed = self._on_condensate
        basis = self.mode.basis
        mean_field = condensate.g * condensate.grid.integrate(
            (condensate.phi * condensate.grid.field(basis, pushed)) ** 2
        )
        return float((basis.energies - condensate.lambda_0) @ pushed**2) + mean_field

    def shares(self, block: Block) -> Array:
        """Return the fraction of the drive's strength, eps P_p0^2, that goes to each mode of the driven block."""
        parts = block.energies * (self._on_condensate @ block.s) ** 2
        return parts / self._strength if self._strength > 0 else 0 * parts

    def energy_beyond(self, block: Block) -> float:
        """Return about where the rest of the strength lies. The sum of P_p0^2/eps over all modes is <f|B^-1|f>."""
        pushed = self._on_condensate
        shares = self.shares(block)
        inverse_squares = pushed @ compliance(self.condensate, block.basis)(pushed) / self._strength
        return float(np.sqrt(abs((1 - shares.sum()) / (inverse_squares - shares @ block.energies**-2))))

    def evaluate(self, *coordinates: Array) -> Array:
        """Return P - P_00 at points, whose r and z, or x, y and z, broadcast together."""
        polynomial = sum(weight * math.prod(map(pow, coordinates, term)) for term, weight in self.terms.items())
        return polynomial * np.exp(-self.sharpness * sum(x**2 for x in coordinates)) - self.mean

    def on_mode(self) -> Array:
        """Return (P - P_00) s_p in the condensate's block. Its overlap with Phi_2 is Delta P^(S)."""
        return self.apply(self.condensate.basis, self.mode.basis, self.mode.s)
