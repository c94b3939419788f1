"""The collision operator of a uniform cloud, from the same collisions as in a trap.

    C = Gamma - Gamma B (1 - A) B^T Gamma,    A = (B|C|B),    (B|Gamma|B) = 1

This is equation (4) of `boltzmann`. A trial function B is P_l(cosine) times a function of p. C does not mix different
l, so a collision adds P_l(cosine between two legs)/(2l + 1) for each pair of its legs, and needs no orientation.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.polynomial.legendre import legvander
from scipy.linalg import block_diag

from ..numerics.arrays import Array
from ..self_energy.collisions.integrals import Local, Sample, batches, one_into_two, two_into_two
from ..self_energy.collisions.trials import energy_factors
from .medium import Medium, momentum

ORDERS = np.arange(5)  # the l of the trial functions
_DEPENDENT = 1e-10  # a combination of trial functions with a smaller square is dropped
_BLUR = 0.25  # in log E: the width over which the legs are counted for Gamma
_batches = lru_cache(2)(batches)


class Collisions(NamedTuple):
    """Gamma at the medium's momenta, the trial functions there as ``[B, p]``, their l, and A for each batch."""

    rates: Array
    trials: Array
    orders: Array
    matrices: Array


def _functions(medium: Medium, energies: Array) -> tuple[Array, Array]:
    """Return the functions of the energy along a last axis, and p^min(l, 2) along a first one."""
    y = energies / medium.kt
    p = momentum(energies, medium.mean_field)
    return np.stack([*energy_factors(y), y**2, p**2 / (2 * energies)], -1), np.array([p ** min(x, 2) for x in ORDERS])


def _matrices(medium: Medium, sample: Sample) -> Array:
    """Return (a|C|b) between the functions of the energy, for each l."""
    functions, powers = _functions(medium, sample.energies.T)
    directions = sample.momenta.T / (np.linalg.norm(sample.momenta, axis=0).T[..., None] + 1e-300)
    angles = np.moveaxis(legvander(directions @ directions.swapaxes(1, 2), ORDERS[-1]), -1, 0)
    legs = (powers * sample.signs * np.sqrt(sample.weights)[:, None])[..., None] * functions
    shape = len(ORDERS), -1, functions.shape[-1]
    return legs.reshape(shape).swapaxes(1, 2) @ (angles @ legs).reshape(shape) / (2 * ORDERS + 1)[:, None, None]


def _rates(medium: Medium, samples: list[Sample]) -> Array:
    """Return Gamma: the legs of all collisions near each energy, over the N (N + 1)/kT there."""
    logs = np.log(medium.energies)
    edges = (logs[1:] + logs[:-1]) / 2
    legs = sum(
        np.bincount(np.searchsorted(edges, np.log(leg)), sample.weights, len(logs))
        for sample in samples
        for leg in sample.energies
    )
    blur = 1 / np.cosh(np.subtract.outer(logs, logs) * 2 / _BLUR)
    return blur @ legs / (blur @ medium.weights)


def collide(medium: Medium, seed: int, count: int) -> Collisions:
    """Return the operator from batches of ``count`` collisions of each kind."""
    points = _batches(seed, count)
    gas = Local(medium.mean_field, -medium.mean_field, 1 / count, medium.kt, medium.ground, medium.g)
    draws = [one_into_two, two_into_two] if medium.mean_field else [two_into_two]
    samples = [[draw(uniform, gas) for draw in draws] for uniform in points]
    rates = _rates(medium, [sample for batch in samples for sample in batch]) / len(points)

    functions, powers = _functions(medium, medium.energies)
    shapes = powers[..., None] * functions
    bases = []
    for order, shape in enumerate(shapes):
        gram = shape.T * (medium.weights * rates) @ shape / (2 * order + 1)
        scale = np.diag(gram) ** -0.5
        squares, vectors = np.linalg.eigh(gram * np.outer(scale, scale))
        kept = squares > _DEPENDENT * squares[-1]
        bases.append(scale[:, None] * vectors[:, kept] / np.sqrt(squares[kept]))
    basis = block_diag(*bases)
    matrices = [basis.T @ block_diag(*np.sum([_matrices(medium, x) for x in batch], 0)) @ basis for batch in samples]
    orders = np.repeat(ORDERS, [each.shape[1] for each in bases])
    return Collisions(rates, (np.hstack(shapes) @ basis).T, orders, np.array(matrices))
