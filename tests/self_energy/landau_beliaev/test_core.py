from dataclasses import replace

import numpy as np
import pytest

from sobplib import Calculation
from sobplib.self_energy.landau_beliaev.core import Coupling
from sobplib.self_energy.landau_beliaev.vertices import compute_vertices

TRAPS = {
    "jila": {"mode": "2,0,1", "e_cut": 60},
    "scissors": {"mode": "1,1,1", "e_cut": 40, "n0": 1000},
    "cigar": {"mode": "0,0,1", "e_cut": 22, "n0": 300, "nu_z_hz": 65},
    "attractive": {"mode": "0,1,1", "e_cut": 40, "n0": 120, "a_bohr": -50},
}


@pytest.mark.parametrize("trap", TRAPS.values(), ids=TRAPS)
@pytest.mark.parametrize("m", [0, 9, 20])
def test_what_a_core_drops_is_within_its_bound(trap, m, monkeypatch):
    monkeypatch.setattr("sobplib.self_energy.landau_beliaev.core._WORTHWHILE", 1)  # also where a core would save little
    calculation = Calculation(theory="paper", e_margin=20, **trap)
    drive, grid, mode = calculation._stages.drive, calculation.condensate.grid, calculation.mode
    block = calculation.block(m, 0)
    states = np.eye(block.basis.size, dtype=np.float32)
    source = replace(block, s=states, d=states)
    whole, cut = Coupling(drive, tolerance=0), Coupling(drive)
    assert cut.core(source).states.size < block.basis.size  # or the two sides below would be the same
    target = whole.core(calculation.block(m + mode.label[0], mode.label[1]))
    couplings = whole, cut, Coupling(drive, tolerance=1e-2)
    exact, kept, coarse = (coupling.multiply(coupling.core(source), target) for coupling in couplings)
    for i, function in enumerate((mode.s, mode.d)):
        peak = np.abs(calculation.condensate.phi * grid.field(mode.basis, function) / 2).max()
        assert np.linalg.norm(exact[i] - kept[i]) < 1e-5 * peak < np.linalg.norm(exact[i] - coarse[i])


@pytest.mark.parametrize("trap", TRAPS.values(), ids=TRAPS)
def test_most_states_of_a_high_block_are_dropped(trap):
    calculation = Calculation(theory="paper", e_margin=20, **trap)
    block = calculation.block(20, 0)
    assert Coupling(calculation._stages.drive).core(block).states.size < 0.7 * block.basis.size


@pytest.mark.parametrize("trap", TRAPS.values(), ids=TRAPS)
def test_vertices_from_cores_match_those_from_whole_blocks(trap, monkeypatch):
    monkeypatch.setattr("sobplib.self_energy.landau_beliaev.core._WORTHWHILE", 1)
    calculation = Calculation(theory="paper", e_margin=20, **trap)
    coupling, (m, parity, _) = Coupling(calculation._stages.drive), calculation.mode.label
    blocks = calculation.block(5, 0).below(calculation.e_cut), calculation.block(5 + m, parity)
    kept, exact = compute_vertices(coupling, *map(coupling.core, blocks)), calculation.vertices(5, 0)
    for sign in (1, -1):
        for name, matrix in exact.signed(1, sign).items():
            size = max(np.linalg.norm(exact.signed(1, other)[name]) for other in (1, -1))
            assert np.linalg.norm(kept.signed(1, sign)[name] - matrix) <= 1e-4 * size
