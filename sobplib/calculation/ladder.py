"""Gases that differ only in their condensate number. A few are computed, and the others are interpolated."""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence

import numpy as np

from ..bogoliubov.lowest_modes import find_lowest_modes
from ..equilibrium.equation_of_state import EquationOfState, State
from ..numerics.arrays import Array
from ..numerics.interpolation import lagrange_weights
from ..numerics.machine import progress
from ..response.fits import Times
from ..trap.units import trap_units
from .rows import Row, blend, compute_rows
from .stages import Stages, make_stages

_ORDER = 4  # the nodes of one interpolation
_NARROWEST = 1.6  # ratios of the condensate numbers: the least that nodes span, and the most for three
_NARROW = 2.5
_STEP = 1.4  # the least ratio between the outermost node and one that is added
_SLACK = 1.15  # how far beyond the nodes an interpolation may reach


class Ladder:
    """The gases that share all that was decided for ``stages``: its method, its cutoffs, its seed and its times.

    Parameters
    ----------
    spacing : the widest mean ratio between the condensate numbers of neighbouring nodes.
    is_smooth : whether to interpolate even for so few condensates that each could be computed.
    """

    def __init__(self, stages: Stages, spacing: float, is_smooth: bool = False) -> None:
        self._parameters = stages.plan.parameters
        self.equation = EquationOfState(stages.plan.parameters)
        self._spacing = spacing
        self.is_smooth = is_smooth
        self._nodes: dict[float, Stages | None] = {}
        self._stages: Stages | None = stages
        self._latest: Stages | None = None

    @property
    def stages(self) -> Stages:
        """The stages for which all was decided."""
        self._stages = self._stages or make_stages(self._parameters)
        return self._stages

    def release(self) -> None:
        """Free the memory of the sums. The nodes stay the same, and their sums come back from the cache."""
        self._nodes = dict.fromkeys(self._nodes)
        self._stages = None
        self._latest = None

    @property
    def nodes(self) -> list[float]:
        """The condensate numbers that have been computed."""
        return sorted(map(float, self._nodes))

    def member(self, n0: float) -> Stages:
        """Return the stages that work with exactly this condensate."""
        for known in (self._nodes.get(n0), self._latest, self.stages):
            if known and known.plan.n0 == n0:
                return known
        self._latest = make_stages(self.stages.plan.settings.replace(n0=n0), self.stages)
        if n0 in self._nodes:
            self._nodes[n0] = self._latest
        return self._latest

    def _spread(self, low: float, high: float) -> list[float]:
        """Return Chebyshev nodes in log N_0. An attractive gas may not grow beyond ``high``."""
        lacking = max(_NARROWEST * low / high, 1)
        high *= math.sqrt(lacking) if self.equation.units.g > 0 else 1
        low = max(min(low, high / _NARROWEST), 1)
        high = max(high, _NARROWEST * low)
        count = 3 if high <= _NARROW * low else max(_ORDER, math.ceil(math.log(high / low, self._spacing)) + 1)
        inner = np.sin(np.linspace(0, np.pi / 2, count)[1:-1]) ** 2
        return [low, *(float(f"{low * (high / low) ** x:.4g}") for x in inner), high]

    def needs_interpolation(self, numbers: Iterable[float]) -> bool:
        """Tell whether these condensates would be interpolated, and not computed one by one."""
        wanted = {*numbers, *self._nodes}
        return self.is_smooth or len(wanted) > len(self._spread(min(wanted), max(wanted)))

    def cover(self, numbers: Sequence[float]) -> None:
        """Compute the nodes that these condensates need. Those of an earlier call stay, as far as they can."""
        low = min(numbers)
        high = max(numbers)
        nodes = self.nodes
        if not self.needs_interpolation(numbers):
            nodes = sorted({*numbers, *nodes})
        elif not (self.is_smooth and nodes):
            nodes = self._spread(min([low, *nodes]), max([high, *nodes]))
            self.is_smooth = True
        while max(low * _SLACK, 1) < nodes[0]:  # no node has less than one atom
            nodes.insert(0, max(np.clip(low, nodes[0] / self._spacing, nodes[0] / _STEP), 1.0))
        while high > _SLACK * nodes[-1]:
            step = _STEP if self.equation.units.g > 0 else 1
            nodes.append(np.clip(high, nodes[-1] * step, nodes[-1] * self._spacing))
        found = {}
        for n0 in progress(nodes, "condensates", len(nodes)):
            found[n0] = self.member(n0)
            found[n0].prepare()  # at once, while its modes are at hand
        self._nodes = {**found}

    def reaches(self, n0: float) -> bool:
        """Tell whether this condensate needs no further node."""
        is_inside = min(self._nodes, default=math.inf) <= n0 * _SLACK <= max(self._nodes, default=0) * _SLACK**2
        return n0 in self._nodes or (self.is_smooth and is_inside)

    def _stencil(self, n0: float) -> list[float]:
        """Return the nodes around ``n0``, the nearest first."""
        if n0 in self._nodes:
            return [n0]
        nodes = self.nodes
        start = max(min(int(np.searchsorted(nodes, n0)) - _ORDER // 2, len(nodes) - _ORDER), 0)
        return sorted(nodes[start : start + _ORDER], key=lambda node: abs(math.log(node / n0)))

    def missed(self, n0: float, kt: float) -> float:
        """Return how many more atoms the method counts than the `equation` does."""
        nodes = self._stencil(n0) if self.reaches(n0) else [n0]
        counts = [
            self.member(node).atom_number.atoms(alike, node) - node - self.equation.cloud(node, alike)
            for node in nodes
            for alike in [_alike(kt, n0, node)]
        ]
        return float(lagrange_weights(np.log(nodes), math.log(n0)) @ counts)

    def rows(
        self,
        states: Sequence[State],
        omega: Array | None = None,
        stiffness: float = 1.0,
        with_own_mode: bool = False,
        times: Times | None = None,
    ) -> list[Row]:
        """Return the row of each state, in the trap's units.

        Parameters
        ----------
        omega : the frequencies of the spectra. Without them, a row has only its fits and their errors.
        stiffness : a factor on the trap's frequencies. The condensates then have the shapes of those with
            sqrt(stiffness) times as many atoms in this trap, and so share their sums.
        with_own_mode : whether each condensate is solved for its mode, so that only the shifts are interpolated.
        times : as for `compute_rows`.
        """
        states = [(n0 * math.sqrt(stiffness), kt) for n0, kt in states]
        self.cover([n0 for n0, _ in states])
        stencils = [[(node, _alike(kt, n0, node)) for node in self._stencil(n0)] for n0, kt in states]
        wanted = defaultdict(list)
        found: dict[State, Row] = {}
        for node, kt in dict.fromkeys(state for stencil in stencils for state in stencil):
            wanted[node].append(kt)
        for node, energies in wanted.items():
            computed = compute_rows(self.member(node), energies, omega, math.sqrt(stiffness), times)
            found |= {(node, kt): row for kt, row in zip(energies, computed, strict=True)}

        rows = []
        for (n0, _), stencil in zip(states, stencils, strict=True):
            around = [found[state] for state in stencil]
            if with_own_mode and len(stencil) > 1:
                own = self.stages.plan.parameters.replace(n0=n0)
                lowest = find_lowest_modes(own, trap_units(own))
                around = [row.moved_to(lowest) for row in around]
            rows.append(blend(around, np.log([node / n0 for node, _ in stencil])))
        return rows


def _alike(kt: float, n0: float, node: float) -> float:
    """Return the kT at which a node is about as near to condensation. Results vary least along that line."""
    return kt * (node / n0) ** (1 / 3)
