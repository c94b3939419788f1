"""The list of a trap's modes, and what their names mean."""

import re

import numpy as np
import pytest

import sobplib
from sobplib.cli import main

THREE = {"nu_x_hz": 42, "nu_y_hz": 95, "nu_z_hz": 130}


def by_name(**gas):
    return {name: row for row in sobplib.modes(**gas) for name in row["names"].split()}


@pytest.mark.parametrize("n0", [8e3, pytest.param(2e5, marks=pytest.mark.full)])
def test_the_breathing_modes_are_those_of_hydrodynamics_and_have_their_names(n0):
    """The scale factors b obey b'' = -omega^2 (2 b + the sum of all three)."""
    squares, shapes = np.linalg.eig(np.array([*THREE.values()])[:, None] ** 2 * (2 * np.eye(3) + 1))
    found = by_name(**THREE, n0=n0)
    for name, k in zip(["axial_breathing", "breathing_y", "monopole"], np.argsort(squares), strict=True):
        assert found[name]["frequency_hz"] == pytest.approx(squares[k] ** 0.5, rel=0.01 if n0 > 1e5 else 0.09)
        widths = [float(x) for x in re.findall(r"[+-][\d.]+", found[name]["widths"])]
        assert widths == pytest.approx(shapes[:, k] / max(shapes[:, k], key=abs), abs=0.03 if n0 > 1e5 else 0.2)
    assert found["axial_dipole"]["frequency_hz"] == pytest.approx(42, rel=1e-4)
    assert found["axial_dipole"]["widths"] == "unchanged"


def test_the_list_starts_with_the_lowest_levels_of_an_ideal_gas():
    found = sobplib.modes(nu_r_hz=100, nu_z_hz=230, a_bohr=0)
    assert [row["frequency_hz"] for row in found[:8]] == pytest.approx([100, 200, 200, 230, 300, 300, 330, 400])
    assert "monopole" not in str(found)


def test_the_monopole_of_a_pancake_swells_everywhere_and_its_drive_follows_the_trap():
    found = by_name()
    assert "-" not in found["monopole"]["widths"] and found["monopole"] is found["axial_breathing"]
    calculation = sobplib.Calculation(theory="paper", mode="monopole", nu_z_hz=40, e_cut=6)
    assert calculation.drive_shares.max() > 0.8 and calculation.mode.energy == pytest.approx(2, abs=0.02)


@pytest.mark.parametrize("name", ["quadrupole", "axial_breathing", "breathing", "monopole"])
def test_a_refused_name_shows_the_list(name, capsys):
    trap = ["-p", "nu_x_hz", "100", "-p", "nu_y_hz", "150", "-p", "nu_z_hz", "200", "-p", "a_bohr", "0"]
    assert main(["modes", *trap]) == 0
    listed = capsys.readouterr().out
    assert re.search(r"1,0,0,1 +dipole_x +100.00", listed)
    assert main(["run", *trap, "-p", "mode", name]) == 2
    assert capsys.readouterr().err.endswith(listed)
