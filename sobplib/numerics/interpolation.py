"""Interpolation nodes that take temperature and frequency out of the sums over modes.

Temperature enters a sum only through N(eps), and frequency only through 1/(z - x), where x is the
resonance of a pair. On a narrow enough panel either is a polynomial, fixed by its values at
`ORDER` Chebyshev nodes. So the sums hand each term's weight to the nodes, once, and any temperature
or frequency is then a short sum over nodes.
"""

import math

import numpy as np

from .arrays import Array

ORDER = 6
NODES = -np.cos(np.pi * (np.arange(ORDER) + 0.5) / ORDER)
# Powers t^j of a position in [-1, 1], times this matrix, are the weights of the nodes.
POWERS_TO_WEIGHTS = np.linalg.inv(np.vander(NODES, increasing=True))

WINDOW = 4.0  # the response is resolved within this distance of the mode, or less for a slow mode on orbits


def node_weights(positions: Array) -> Array:
    """Return ``[position, node]``: how the values at the nodes give those at some positions from -1 to 1."""
    return np.vander(positions, ORDER, increasing=True) @ POWERS_TO_WEIGHTS


def octave_count(cutoff: float, lowest: float) -> int:
    """Return how many octaves of energy lie between the lowest mode and the cutoff."""
    return max(int(np.log2(cutoff / lowest)) + 1, 1)


def octave_nodes(cutoff: float, count: int) -> Array:
    """Return energies ``[octave, node]``. Octave j is cutoff/2^(j+1) < eps <= cutoff/2^j.

    Leaving out the first j octaves of a sum gives the sum at the cutoff/2^j. In log(eps) the
    occupation is smooth at every temperature, and the nodes give it to about 1e-6.
    """
    return cutoff / 2 ** (np.arange(count)[:, None] + (NODES + 1) / 2)


def octave_weights(energies: Array, cutoff: float, count: int) -> tuple[Array, Array]:
    """Return the octave of each energy, and its weights ``[energy, node]`` on that octave's nodes."""
    depth = np.log2((cutoff + 1e-9) / energies)
    octave = np.clip(depth.astype(int), 0, count - 1)
    return octave, node_weights(2 * (depth - octave) - 1)


def resonance_edges(centre: float, gamma: float, reach: float, window: float = WINDOW) -> Array:
    """Return the edges of panels that cover resonances from -reach to reach.

    For frequencies within ``window`` of ``centre``, and any width down to ``gamma``, the nodes
    give each 1/(z - x) to 1e-4 of its size. Outside the window the panels widen with the distance.
    """
    width = 0.8 * gamma
    offsets = list(width * np.arange(np.ceil(window / width) + 1))
    inner = offsets[-1]
    while offsets[-1] <= reach + centre:
        offsets.append(offsets[-1] + max(width, 0.6 * (offsets[-1] - inner)))
    return centre + np.concatenate([-np.array(offsets[:0:-1]), offsets])


def panel_nodes(edges: Array) -> Array:
    """Return the nodes of all panels, in order."""
    return (edges[:-1, None] + np.diff(edges)[:, None] * (NODES + 1) / 2).ravel()


def panel_weights(values: Array, edges: Array) -> tuple[Array, Array]:
    """Return the panel of each value, and its weights ``[value, node]`` on that panel's nodes."""
    panel = np.clip(np.searchsorted(edges, values) - 1, 0, len(edges) - 2)
    return panel, node_weights(2 * (values - edges[panel]) / np.diff(edges)[panel] - 1)


def gauss_panels(edges: Array, order: int) -> tuple[Array, Array]:
    """Return the points and weights of a Gauss-Legendre rule on each panel, in order."""
    x, w = np.polynomial.legendre.leggauss(order)
    widths = np.diff(edges)[:, None]
    return (edges[:-1, None] + widths * (x + 1) / 2).ravel(), (widths * w / 2).ravel()


def lagrange_weights(nodes: Array, x: float) -> Array:
    """Return the weights with which values at ``nodes`` give their polynomial's at ``x``."""
    points = nodes.tolist()
    return np.array([math.prod((x - other) / (node - other) for other in points if other != node) for node in points])
