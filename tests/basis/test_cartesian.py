"""The Cartesian basis, its iteration and its mesh, beside the axial code and exact results."""

import numpy as np
import pytest
from scipy.ndimage import map_coordinates

from sobplib import Calculation, InputError
from sobplib.basis.symmetry import Axial, Cartesian
from sobplib.bogoliubov.condensate import ground_state
from sobplib.bogoliubov.iteration import iterate_modes
from sobplib.bogoliubov.quasiparticles import solve_block
from sobplib.self_energy.fields import mode_fields
from sobplib.self_energy.orbits.sampling import launch, plan_sampling
from sobplib.self_energy.orbits.shells import shell_averages
from sobplib.trap.harmonic import Trap

TRAP = Cartesian(Trap(0.8, 1.25, 1.9))
CROSSED = {"a_bohr": 100, "nu_x_hz": 42, "nu_y_hz": 95, "nu_z_hz": 130}


def test_a_matrix_is_its_product_and_the_states_are_orthonormal():
    basis, grid = TRAP.basis(14, (1, 0, 1)), TRAP.grid(14, 2)
    assert grid.matrix(basis, 1 + 0 * grid.potential) == pytest.approx(np.eye(basis.size), abs=1e-12)
    field, vector = np.exp(-grid.potential), np.cos(np.arange(basis.size))
    assert grid.matrix(basis, field) @ vector == pytest.approx(grid.multiplier(basis, field)(vector), abs=1e-12)
    assert basis.energies == pytest.approx((basis.quantum_numbers + 0.5) @ [0.8, 1.25, 1.9])
    assert basis.evaluate(vector, grid.x, grid.y, grid.z) == pytest.approx(grid.field(basis, vector), abs=1e-12)


def test_with_an_axis_the_even_block_holds_every_even_m():
    trap = Trap(1.3, 1.3, 0.9)
    axial, cartesian = (ground_state(symmetry(trap), 150, 24) for symmetry in (Axial, Cartesian))
    assert cartesian.lambda_0 == pytest.approx(axial.lambda_0, rel=1e-7)
    expected = np.sort(np.concatenate([solve_block(axial, (m, 0), 8).energies for m in range(0, 12, 2)]))
    assert solve_block(cartesian, (0, 0, 0), 8).energies == pytest.approx(expected, rel=1e-5)


@pytest.mark.parametrize("g", [0, -3, 900])
@pytest.mark.parametrize("block", [(0, 0, 0), (1, 0, 1)])
def test_iteration_finds_the_modes_of_the_whole_block(g, block):
    condensate = ground_state(TRAP, g, 32)
    whole = solve_block(condensate, block, 12)
    energies, s, d = iterate_modes(condensate, whole.basis, 10, 2)
    assert energies == pytest.approx(whole.energies[:10], rel=1e-6)
    assert s.T @ d == pytest.approx(np.eye(10), abs=1e-6)
    assert abs(s[:, 0] @ whole.d[:, 0]) == pytest.approx(1, abs=1e-5)


@pytest.mark.full
def test_iteration_finds_many_modes_of_a_pancake_and_refuses_too_many():
    pancake = {"nu_x_hz": 49.5, "nu_y_hz": 609.5, "nu_z_hz": 20.2, "n0": 61877, "method": "orbits"}
    condensate = Calculation(theory="paper", mode="dipole_x", **pancake).condensate
    low, high = (iterate_modes(condensate, condensate.basis, count, 2)[0] for count in (24, 128))
    assert high[: len(low)] == pytest.approx(low, rel=1e-5)
    with pytest.raises(InputError, match="choose a lower mode than breathing_y"):
        Calculation(theory="paper", mode="breathing_y", **pancake)


@pytest.mark.full
def test_a_large_condensate_has_the_thomas_fermi_frequencies():
    calculation, squares = (
        Calculation(theory="paper", n0=1e6, mode="scissors_xy", **CROSSED),
        np.array([42, 95, 130]) ** 2.0,
    )
    pairs = (squares.sum() ** 2 - squares @ squares) / 2
    expected = dict(
        zip("xyz", np.sort(np.roots([1, -3 * squares.sum(), 8 * pairs, -20 * squares.prod()])), strict=True)
    )
    expected = {f"breathing_{axis}": value for axis, value in expected.items()}
    expected |= {"scissors_xy": squares[:2].sum(), "scissors_yz": squares[1:].sum(), "dipole_y": squares[1]}
    for name, square in expected.items():
        hertz = calculation.find_mode(name).energy * calculation.units.energy_hz
        assert hertz == pytest.approx(np.sqrt(square), rel=1e-5 if name == "dipole_y" else 3e-3), name


@pytest.mark.parametrize(("label", "parities"), [((0, 0, 1), (0, 0, 0, 1)), ((1, 1, 1), (1, 0, 1, 1))])
def test_rays_and_rings_give_the_same_shells(label, parities):
    gas, energies = {"nu_r_hz": 150, "nu_z_hz": 60, "n0": 5e4, "method": "orbits"}, np.array([2.0, 8, 30, 200])
    rings, rays = (
        shell_averages(mode_fields(Calculation(theory="paper", mode=x, **gas)._stages.drive), energies)
        for x in (label, parities)
    )
    for name in ("states", "stretch", "thermal"):
        assert getattr(rays, name) == pytest.approx(getattr(rings, name), rel=2e-3), name
    assert rays.vacuum == pytest.approx(rings.vacuum, abs=2e-3 * abs(rings.vacuum).max())
    assert rays.products[:, :3, 0] == pytest.approx(rings.products[:, :3, 0], rel=2e-3)


def test_the_lowest_orbits_keep_their_energy_in_the_table():
    calculation = Calculation(theory="paper", n0=2e5, mode="scissors_xy", **CROSSED)
    fields = mode_fields(calculation._stages.drive)
    sampling = plan_sampling(fields, calculation.e_cut, 2e5, 0.15, 0, 0)
    octave = len(sampling.counts) - 2  # from half the cutoff up
    r, p, (energy,) = np.split(launch(fields, sampling, octave, 0)[0], [3, 6])
    stiffness, step = np.array(fields.trap.along("xyz"))[:, None] ** 2, sampling.bin_width / sampling.steps[octave]

    def look():
        mu, *slopes = (
            map_coordinates(x, fields.mesh.places(*abs(r)), order=1) for x in (fields.mu, *fields.mu_gradient)
        )
        return mu, -r * (stiffness + (2 - mu / np.hypot(energy, mu)) * np.array(slopes))

    mu, force = look()
    for _ in range(10000):  # about as long as an orbit lasts by default
        p += step / 2 * force
        r += step * p
        mu, force = look()
        p += step / 2 * force
    x = np.sum(p**2 + stiffness * r**2, axis=0) / 2 - fields.lambda_0 + 2 * mu
    assert np.median(abs(np.sqrt(x**2 - mu**2) / energy - 1)) < 0.02
