"""The dynamic sums at e_cut 40: interpolation nodes beside the paper's fine and coarse grids.

Both start from the same vertices, and end with Delta E and Delta P at every temperature and frequency.
"""

from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from itertools import product
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.interpolate import CubicSpline
from threadpoolctl import threadpool_limits

import sobplib
from sobplib.equilibrium.split import Split
from sobplib.numerics.interpolation import ORDER, resonance_edges
from sobplib.numerics.poles import resonance_sum
from sobplib.self_energy.landau_beliaev import sums as spectral
from sobplib.self_energy.landau_beliaev.core import Coupling
from sobplib.self_energy.landau_beliaev.vertices import compute_vertices

from .job import TEMPERATURES, timed

NEAR = 1.4  # resonances this close to the mode go on the fine grid; 1.25 misses the 1e-4


def _in_threads(work: Callable[[Sequence[Any]], NDArray], items: Sequence[Any], threads: int) -> NDArray:
    with ThreadPoolExecutor(threads) as pool:
        return sum(pool.map(work, [items[lane::threads] for lane in range(threads)]))


def paper_method(
    calculation: sobplib.Calculation, blocks: list, kts: list[float], omega: NDArray, threads: int
) -> NDArray:
    """Return ``[input, temperature, omega]`` by direct sums, with all temperatures in one matrix product."""
    parameters, centre = calculation.parameters, calculation.mode.energy
    coarse = np.linspace(omega[0], omega[-1], 16)

    def work(lane: Sequence[sobplib.Vertices]) -> NDArray:
        on_fine, on_coarse = (np.zeros((2, len(kts), len(grid)), complex) for grid in (omega, coarse))
        for vertices, (sign_k, sign_l) in product(lane, product((1, -1), repeat=2)):
            filled = np.array([sobplib.occupation(vertices.source_energies, kt, parameters.n0) for kt in kts])
            parts = vertices.signed(sign_k, sign_l)
            force = sign_k * ((filled[:, None] + 0.5) * parts["h"] + 2 * calculation.units.g * parts["Z"])
            resonance = sign_k * vertices.target_energies[:, None] - sign_l * vertices.source_energies
            near = abs(resonance - centre) < NEAR
            for total, grid, chosen in [(on_fine, omega, near), (on_coarse, coarse, ~near)]:
                weights = force[:, chosen] * np.array([parts["h"][chosen], parts["P"][chosen]])[:, None]
                poles = 1 / (grid + 1j * parameters.gamma - resonance[chosen][:, None])
                total += (weights @ poles.view(float)).view(complex)
        return on_fine + CubicSpline(coarse, on_coarse, axis=2)(omega)

    return _in_threads(work, blocks, threads)


def node_method(
    calculation: sobplib.Calculation, pairs: list, kts: list[float], omega: NDArray, threads: int, edges: NDArray
) -> NDArray:
    """Return the same through the library's kernel, which sums the cloud's moments as well."""
    parameters, e_cut = calculation.parameters, calculation.e_cut
    constants = np.zeros((calculation._stages.octaves, ORDER))  # the paper's vertices have none

    def work(lane: Sequence[Any]) -> NDArray:
        table = spectral.empty_table(calculation._stages.octaves, edges)
        for pair, vertices in lane:
            spectral.add_pair(table, constants, pair, vertices, e_cut, edges)
        return table.astype(float)

    sums = spectral.pair_sums(_in_threads(work, pairs, threads), constants, np.empty(0), e_cut, edges)
    part = spectral.PairPart(sums, Split(e_cut), calculation.units.g, parameters.n0)
    weights = np.stack([term.poles.residues(term.weights, (0,)) for kt in kts for term in part.at(kt).varying], axis=1)
    return resonance_sum(weights, sums.resonances, omega, parameters.gamma)


def compare(threads: int) -> dict[str, float]:
    """Return the best of five times for each method, and how far the sums differ.

    "ours" has the library's nodes, which also serve a finer gamma and a wider window.
    "narrow" has nodes for this gamma and these frequencies alone, which is all that "paper" serves.
    """
    calculation = sobplib.Calculation(theory="paper", e_cut=40, reduced_temperature=TEMPERATURES)
    kts, omega = [cloud.kt for cloud in calculation.clouds()], calculation.mode.energy + np.linspace(-1, 1, 512)
    span = range(-calculation.highest_m, calculation.highest_m + 1)
    modes = {(m, parity): calculation.block(m, parity) for m, parity in product(span, (0, 1))}
    sources = {label: block.below(calculation.e_cut) for label, block in modes.items()}

    coupling = Coupling(calculation._stages.drive)

    def vertices(source: sobplib.Block, target: sobplib.Block | None) -> sobplib.Vertices | None:
        if target and source.energies.size and target.energies.size:
            return compute_vertices(coupling, coupling.core(source), coupling.core(target))
        return None

    centre, reach = calculation.mode.energy, 2 * calculation.e_cut + calculation.e_margin + 1
    wide = resonance_edges(centre, calculation._stages.plan.finest_gamma, reach)
    narrow = resonance_edges(centre, calculation.parameters.gamma, reach, window=1)
    with threadpool_limits(1):
        blocks = [found for (m, p), block in sources.items() if (found := vertices(block, modes.get((m + 2, p))))]
        mirrored = calculation.condensate.symmetry.pairs(calculation.mode.label.block, *[calculation.highest_m] * 2)
        pairs = [(pair, found) for pair in mirrored if (found := vertices(modes[pair.source], modes[pair.target]))]
        methods = {
            "paper": lambda: paper_method(calculation, blocks, kts, omega, threads),
            "ours": lambda: node_method(calculation, pairs, kts, omega, threads, wide),
            "narrow": lambda: node_method(calculation, pairs, kts, omega, threads, narrow),
        }
        direct, *fast = (method() for method in methods.values())
        figures = {name: min(timed(method) for _ in range(5)) for name, method in methods.items()}
    return figures | {"apart": (abs(direct - np.array(fast)).max(axis=(2, 3)) / abs(direct).max(axis=(1, 2))).max()}
