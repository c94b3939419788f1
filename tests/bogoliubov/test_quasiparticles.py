import numpy as np
import pytest

import sobplib
from sobplib import Calculation, solve_condensate
from sobplib.bogoliubov import quasiparticles
from sobplib.bogoliubov.quasiparticles import lowest_modes, solve_block

TRAPS = {
    "jila": {},
    "cigar": {"nu_z_hz": 60, "n0": 1000, "e_cut": 10},
    "pancake": {"nu_z_hz": 1000, "n0": 2000},
    "sodium": {"species": "Na23", "n0": 20000},
    "attractive": {"species": "Li7", "n0": 600, "nu_z_hz": 200},
}


@pytest.mark.parametrize("trap", TRAPS)
def test_dipole_modes_lie_at_the_trap_frequencies(trap):
    calculation = Calculation(theory="paper", **{"e_cut": 20} | TRAPS[trap])
    assert calculation.block(1, 0).energies[0] == pytest.approx(1, abs=1e-4)
    assert np.abs(calculation.block(0, 1).energies - calculation.units.kappa).min() < 1e-4


@pytest.mark.parametrize("block", [(0, 0), (0, 1), (3, 0), (-2, 1)])
def test_modes_are_biorthogonal(jila, block):
    modes = jila.block(*block)
    assert modes.s.T @ modes.d == pytest.approx(np.eye(len(modes.energies)), abs=1e-5)


def test_modes_are_orthogonal_to_the_condensate(jila):
    phi, modes = jila.condensate.coefficients, jila.block(0, 0)
    assert max(np.abs(phi @ modes.s).max(), np.abs(phi @ modes.d).max()) < 1e-6


def test_a_sphere_has_degenerate_m_levels():
    sphere = Calculation(theory="paper", nu_z_hz=129, n0=2000, e_cut=10)
    quadrupole = sphere.block(2, 0).energies[0]
    assert [sphere.block(1, 1).energies[0], sphere.block(0, 0).energies[0]] == pytest.approx([quadrupole] * 2, abs=1e-8)
    for energy in sphere.block(3, 0).below(10).energies:
        assert np.abs(sphere.block(2, 1).energies - energy).min() < 1e-8


@pytest.mark.usefixtures("few_orbits")
def test_ideal_gas_has_oscillator_levels_and_no_shift():
    ideal = Calculation(theory="paper", a_bohr=0, e_cut=15, reduced_temperature=[0, 0.5, 0.9])
    kappa = ideal.units.kappa
    levels = sorted(2 * n_r + 3 + kappa * n_z for n_r in range(20) for n_z in range(1, 20, 2))
    assert ideal.block(3, 1).energies[:20] == pytest.approx(levels[:20], abs=1e-9)
    results = sobplib.run(ideal)
    for name in ("de_4", "de_lambda", "de_shape", "de_f", "de_dynamic", "damping_pole", "validity"):
        assert results[name] == pytest.approx(0, abs=1e-12)
    assert results["energy_pole"] == pytest.approx(2, abs=1e-9)
    assert results["energy_fit_r"] == pytest.approx(2, abs=1e-3)
    assert list(np.isnan(results["phase_r"])) == [True, False, False]  # at T = 0 there is no cloud


def test_the_reviews_modes_in_a_sphere(reference):
    one_atom = Calculation(theory="paper", nu_z_hz=129, n0=1, a_bohr=1, e_cut=4).units.g / (
        4 * np.pi
    )  # a/a_ho for one Bohr radius
    for row in reference("review_sphere_modes"):
        a_bohr = float(row["n_a_over_a_ho"]) / (1000 * one_atom)
        calculation = Calculation(theory="paper", nu_z_hz=129, n0=1000, a_bohr=a_bohr, mode=row["mode"], e_cut=6)
        assert calculation.mode.energy == pytest.approx(float(row["energy"]), abs=0.008), row


@pytest.mark.parametrize("block", [(0, 0), (1, 1)])
def test_the_lowest_modes_by_iteration(block):
    condensate = solve_condensate(0.1, 5000.0, 32)
    few, every = lowest_modes(condensate, block, 6), solve_block(condensate, block, 3.0)
    assert len(few.energies) == 6
    assert few.energies == pytest.approx(every.energies[:6], rel=1e-8)
    assert few.s == pytest.approx(every.s[:, :6], abs=1e-5)
    assert few.d == pytest.approx(every.d[:, :6], abs=1e-5)


@pytest.mark.parametrize(
    ("kappa", "g", "limit"), [(8**0.5, 430, 90), (0.1, 300, 20), (1, 3e3, 56), (1.5, -4, 66)], ids=str
)
@pytest.mark.parametrize("block", [(0, 0), (1, 1)])
def test_single_precision_gives_the_modes_of_double(monkeypatch, kappa, g, limit, block):
    condensate = solve_condensate(kappa, g, limit)
    ours = solve_block(condensate, block, limit)
    assert ours.basis.size > quasiparticles._SMALL
    monkeypatch.setattr(quasiparticles, "_SMALL", np.inf)
    exact = solve_block(condensate, block, limit)
    assert ours.energies == pytest.approx(exact.energies, rel=3e-6)
    assert ours.energies[:3] == pytest.approx(exact.energies[:3], rel=1e-7)
    assert ours.s.T @ ours.d == pytest.approx(np.eye(len(ours.energies)), abs=3e-5)
    # Levels that nearly coincide may mix, so compare what a cloud is made of: sums over the modes.
    for name in "sd":
        mine, theirs = ((getattr(b, name) / b.energies) @ getattr(b, name).T for b in (ours, exact))
        assert np.abs(mine - theirs).max() < 1e-5 * np.abs(theirs).max()
