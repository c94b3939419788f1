"""The perturbation P(r, z) exp(i m theta) that excites a mode."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from .arrays import Array
from .condensate import Condensate
from .oscillator import Basis, Tables, expand, gauss_grid, pack
from .quasiparticles import Block, Mode


@dataclass(frozen=True, eq=False)
class Drive:
    """P = (sum of r^a z^b over ``powers``) exp(-sharpness (r^2 + z^2)), acting on ``mode``."""

    condensate: Condensate
    mode: Mode
    powers: tuple[tuple[int, int], ...]
    sharpness: float = 0.0

    def _factors(self, target: Basis, source: Basis) -> list[Tables]:
        """Each term of P as the product of an axial and a radial matrix, by exact quadrature."""
        extra = max(max(a, b * target.kappa) for a, b in self.powers)
        grid = gauss_grid(target.kappa, target.limit + extra, 2, self.sharpness)
        (z_out, r_out), (z_in, r_in) = grid._tables(target), grid._tables(source)
        z_weights = grid.z_weights * np.exp(-self.sharpness * grid.z**2)
        r_weights = grid.r_weights * np.exp(-self.sharpness * grid.r**2)
        return [
            (z_out.T * (z_weights * grid.z**b) @ z_in, r_out.T * (r_weights * grid.r**a) @ r_in) for a, b in self.powers
        ]

    def _apply(self, target: Basis, source: Basis, coefficients: Array, offset: float, scale: float = 1.0) -> Array:
        """Return ``scale`` (P - offset) times the functions ``coefficients``, in the target's basis."""
        terms, kind = self._factors(target, source), coefficients.dtype
        if offset and self.powers == ((0, 0),):
            # A wide spot is nearly constant: subtract before rounding to single precision.
            axial, radial = terms[0]
            same_z, same_r = np.eye(len(axial)), np.eye(len(radial))
            terms, offset = [(axial, radial - same_r), (axial - offset * same_z, same_r)], 0.0
        result = -scale * offset * coefficients if offset else np.zeros((target.size, *coefficients.shape[1:]), kind)
        for axial, radial in terms:
            if self.sharpness:
                result += pack(
                    target, expand(source, coefficients, ((scale * axial).astype(kind), radial.astype(kind)))
                )
                continue
            for i, j in np.argwhere(np.abs(axial) > 1e-9 * np.abs(axial).max()):  # a power of z joins neighbours only
                step = scale * axial[i, j] * radial[: target._counts[i], : source._counts[j]]
                result[target._rows[i]] += step.astype(kind) @ coefficients[source._rows[j]]
        return result

    @cached_property
    def mean(self) -> float:
        """P_00, the integral of P phi^2."""
        basis, phi = self.condensate.basis, self.condensate.coefficients
        return float(phi @ self._apply(basis, basis, phi, 0.0)) if self.mode.basis == basis else 0.0

    def apply(self, target: Basis, source: Basis, coefficients: Array, scale: float = 1.0) -> Array:
        """Return ``scale`` (P - P_00) times functions of the source block, as coefficients of the target."""
        return self._apply(target, source, coefficients, self.mean, scale)

    @cached_property
    def _on_condensate(self) -> Array:
        return self.apply(self.mode.basis, self.condensate.basis, self.condensate.coefficients)

    @cached_property
    def amplitude(self) -> float:
        """P_p0, the integral of P phi s_p."""
        return float(self._on_condensate @ self.mode.s)

    def shares(self, block: Block) -> Array:
        """Return the fraction of the drive's strength that goes to each mode of the driven block.

        The fractions are eps P_p0^2 over its sum on all modes, which is <f|A|f> with f = (P - P_00) phi.
        """
        condensate, pushed = self.condensate, self._on_condensate
        density = condensate.grid.field(block.basis, pushed) ** 2
        total = (block.basis.energies - condensate.lambda_0) @ pushed**2
        total += condensate.g * condensate.grid.integrate(condensate.phi**2 * density)
        return block.energies * (pushed @ block.s) ** 2 / total if total > 0 else 0 * block.energies

    def evaluate(self, r: Array, z: Array) -> Array:
        """Return P - P_00 as an array ``[z, r]``."""
        z = z[:, None]
        return sum(r**a * z**b for a, b in self.powers) * np.exp(-self.sharpness * (r**2 + z**2)) - self.mean

    def on_mode(self) -> Array:
        """Return (P - P_00) s_p in the condensate's block. Its overlap with Phi_2 is Delta P^(S)."""
        return self.apply(self.condensate.basis, self.mode.basis, self.mode.s)
