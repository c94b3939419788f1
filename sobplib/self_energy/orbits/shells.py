"""Sums over a shell of energy E, by quadrature: all that the orbits' terms need besides a correlation.

    <<X>> = integral of X p E/(2 pi^2 x) over space

This is equation (2) of `orbits`, with the x and p of `on_shell`.
"""

from dataclasses import dataclass

import numpy as np

from ...equilibrium.waves import on_shell
from ...numerics.arrays import Array
from ..fields import Fields
from ..terms import BY_MODE, FORCE, SIGMA


@dataclass(frozen=True, eq=False)
class Shells:
    """Sums over the states of each shell, with the energy as the first axis.

    Attributes
    ----------
    states, stretch : the density of states, and the mean of x/E, which is d tau/dt.
    products : O* X as ``[energy, output, input]``. The outputs are h, M and x/E - 1; the inputs h and P.
    thermal, vacuum : H_2, and H_2 - 2 mu_2.
    direct : the change of the cloud's atom number, for a quasiparticle that stays put.
    counterterm : K, which cancels the vacuum's divergence.
    """

    energies: Array
    states: Array
    stretch: Array
    products: Array
    thermal: Array
    vacuum: Array
    direct: Array
    counterterm: float

    @property
    def h_squared(self) -> Array:
        """The sum of |h|^2."""
        return self.products[:, FORCE, BY_MODE]


def shell_averages(fields: Fields, energies: Array) -> Shells:
    """Return the sums at these energies.

        h   = 2 mu_1 - mu mu_1/E + mu (a + terms in p.J)/(E (x + E))
        H_2 = mu_2 (2x - mu)/E + 2 J^2/(E (x + E)) - [(a - x mu_1)^2 + p^2 J^2/3]/E^3

    These are equations (3) and (4) of `orbits`: the changes of a quasiparticle's energy in first and second order.
    """
    weights = fields.mesh.volumes / (2 * np.pi**2)
    size = fields.mu**2 + fields.mu_2**2
    near = (size >= 1e-20 * size.max()) | (np.abs(fields.moment) > 1e-10 * np.abs(fields.moment).max())
    weights, mu, moment, a, mu_2 = (x[near] for x in (weights, fields.mu, fields.moment, fields.a, fields.mu_2))
    flow = np.sum(fields.current**2, axis=0)[near]
    drive = fields.drive[near]
    potential = fields.potential[near]
    mu_1 = fields.g * moment

    def averages(energy: float) -> tuple[Array | float, ...]:
        x, p = on_shell(energy, mu, potential)
        measure = weights * p * energy / x
        inverse = 1 / (energy * (x + energy))
        b = mu * inverse
        excess = mu * b  # x/E - 1, and h without its terms in p
        h = 2 * mu_1 - mu * mu_1 / energy + b * a
        drift = p**2 * flow / 3
        local = a - x * mu_1
        outputs = np.array([h, moment, excess * fields.breathes])
        products = outputs @ (measure * np.array([h, drive])).T
        products[SIGMA] += measure @ (b**2 * drift)
        vacuum = measure @ (mu_2 * (2 * excess - mu / energy) + 2 * flow * inverse - (local**2 + drift) / energy**3)
        direct = -fields.breathes * measure @ (mu * local) / energy**3
        # The bare trap's share is analytic, so the grid only has to hold the change that the condensate makes.
        bare = fields.trap.states(energy + fields.lambda_0)
        states = bare + measure.sum() - weights @ on_shell(energy, 0.0, potential)[1]
        stretch = 1 + max(measure @ excess, 0) / max(states, measure.sum(), 1e-300)
        return states, stretch, products, vacuum + 2 * measure @ mu_2, vacuum, direct

    states, stretch, products, thermal, vacuum, direct = map(np.array, zip(*map(averages, energies), strict=True))
    return Shells(energies, states, stretch, products, thermal, vacuum, direct, float(weights @ (mu * mu_2 + mu_1**2)))
