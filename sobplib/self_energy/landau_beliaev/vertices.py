"""The matrix elements that join the driven mode p to a pair: source l and target k."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ...bogoliubov.quasiparticles import condensate_overlap
from ...numerics.arrays import Array, single
from .core import Core, Coupling


@dataclass(frozen=True, eq=False)
class Vertices:
    """The vertices between the modes of two blocks.

    A mode's negative-norm partner has the opposite energy and d, so all four sign combinations
    come from the same matrices. `signed` assembles one.
    """

    source_energies: Array
    target_energies: Array
    # [quantity, term, l, k]. The quantities are h_even, h_odd, M, Z, P and, if p is in block
    # (0, 0), I. Each is term 0 + sigma_k sigma_l term 1, and h = h_even + sigma_k h_odd.
    _parts: Array
    # What turning adds to N_0 Sigma, over N + 1/2: for each source, and for each target as the mirror image's source.
    _constants: tuple[Array, Array]

    def signed(self, target_sign: int, source_sign: int) -> dict[str, Array]:
        """Return the matrices ``[k, l]`` named h, M, Z, P and I for the given norms, +1 or -1.

        I is given as zero unless the driven mode is in block (0, 0), where alone it is needed.
        """
        parts = self._parts.astype(float).swapaxes(2, 3)
        even, odd, moment, vacuum, drive, *overlap = parts[:, 0] + target_sign * source_sign * parts[:, 1]
        number = overlap[0] if overlap else np.zeros_like(even)
        return {"h": even + target_sign * odd, "M": moment, "Z": vacuum, "P": drive, "I": number}


def compute_vertices(coupling: Coupling, source_core: Core, target_core: Core) -> Vertices:
    """Return the vertices of two blocks, as matrix products. They are the paper's, unless the coupling is turned."""
    drive = coupling.drive
    source = source_core.block
    target = target_core.block
    condensate = drive.condensate
    g = drive.condensate.g
    mode = drive.mode
    breathes = mode.basis == condensate.basis
    same = source_core is target_core
    parts = np.empty((5 + breathes, 2, len(source.energies), len(target.energies)), np.float32)
    even, odd, moment, vacuum, driven = parts[:5]

    s_by_s, s_by_d, d_by_s, d_by_d, *v_by_theta = coupling.multiply(source_core, target_core)
    np.matmul(s_by_s.T, target_core.s, out=moment[0])
    np.matmul(d_by_s.T, target_core.d, out=moment[1])
    np.matmul(-0.5 * d_by_s.T, target_core.s, out=vacuum[0])
    np.matmul(g * s_by_d.T, target_core.d, out=odd[0])
    if same:
        vacuum[1] = vacuum[0].T
        odd[1] = -odd[0].T
    else:
        np.matmul(-0.5 * s_by_s.T, target_core.d, out=vacuum[1])
        np.matmul(-g * d_by_d.T, target_core.s, out=odd[1])
    np.multiply(moment[0], 3 * g, out=even[0])
    np.multiply(moment[1], g, out=even[1])

    # The drive and the overlap reach beyond the condensate, so they need whole blocks.
    pushed = [drive.apply(target.basis, source.basis, x, 0.5) for x in (source.s, source.d)]
    for term, (left, right) in enumerate([(source.s, target.s), (source.d, target.d)]):
        np.matmul(pushed[term].T, right, out=driven[term])
        if breathes:
            np.multiply(left.T @ right, 0.5, out=parts[5, term])

    # The condensate turns as the mode moves, and the cloud stays orthogonal to it: the terms in c.
    if breathes:
        even -= g * float(condensate_overlap(condensate, mode.basis, mode.s)) * parts[5]
    if source.basis == condensate.basis:
        c = g / 2 * condensate_overlap(condensate, source.basis, source.s)
        even[0] -= np.outer(c, mode.s @ target.s)
        odd[0] -= np.outer(c, mode.d @ target.d)
    if target.basis == condensate.basis:
        c = g / 2 * condensate_overlap(condensate, target.basis, target.s)
        even[0] -= np.outer(mode.s @ source.s, c)
        odd[1] += np.outer(mode.d @ source.d, c)
    if not coupling.turned:
        return Vertices(source.energies, target.energies, parts, (0 * source.energies, 0 * target.energies))

    # The drive and the moment count quasiparticles, and not atoms: each loses twice its integral with v_k v_l.
    v = (target_core.s - target_core.d) / 2
    driven[1] -= (pushed[0] - pushed[1]).T @ (target.s - target.d)
    moment[1] -= 2 * (s_by_s - d_by_s).T @ v
    constants = _turn(even, odd, v_by_theta[0].T @ v, mode.energy, source.energies, target.energies)
    return Vertices(source.energies, target.energies, parts, constants)


def _turn(even: Array, odd: Array, x: Array, energy: float, sources: Array, targets: Array) -> tuple[Array, Array]:
    """Turn h with the condensate's phase, in place, and return the constants that keep Sigma(eps_p) as it was.

        h -> h - (eps_p + eps_l - eps_k) X,        X = sigma_k sigma_l x,        x = integral of theta v_k v_l

    The constant of a source is the sum of sigma_k X (h + turned h) over its targets and the four pairs of norms.
    Only the term of h that goes with sigma_l alone survives that sum. The book's page "Slow modes" derives this.
    """
    by_source = single(sources)[:, None] * x
    by_target = single(targets) * x
    forward = 4 * np.einsum("lk,lk->l", x, 2 * odd[1] + by_target)
    mirrored = 4 * np.einsum("lk,lk->k", x, by_source - 2 * odd[0])
    even[1] -= np.float32(energy) * x
    odd[0] -= by_source
    odd[1] += by_target
    return forward, mirrored
