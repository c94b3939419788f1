import shutil
from pathlib import Path

import pandas as pd
import pytest

import sobplib
from sobplib.sweeps.points import Recipe, Request

pytestmark = pytest.mark.usefixtures("few_orbits")


@pytest.mark.parametrize(
    ("chapter", "values", "released"),
    [
        (None, {}, "default_0a8af00f75"),
        (None, {"method": "hybrid"}, "method=hybrid_31fca8f01c"),
        (None, {"species": "K39", "a_bohr": 20, "gamma": "auto"}, "species=K39_a_bohr=20_gamma=auto_42bf673839"),
        ("own_trap", {"n0": 1000, "nu_z_hz": 250}, "nu_z_hz=250_n0=1000_aafe2b6248"),
        (
            "own_trap",
            {"atoms": "2e4", "reduced_temperature": "0,0.5"},
            "reduced_temperature=0_0.5_atoms=20000_8e6d7f72d9",
        ),
        ("own_trap", {"t_drive_ms": 14}, "default_f0509cf31b"),
        ("energies", {"atoms": 5000}, "atoms=5000_1a3d7099e9"),
        ("probe", {"widths_um": "1,2"}, "default_70f90706da"),
        ("dipole", {"n0": 3000, "semiclassical": True}, "n0=3000_semiclassical=True_2e861cafdd"),
    ],
)
def test_a_point_keeps_its_released_name(chapter, values, released):
    assert Recipe(chapter, {}).job(Request("", values)).name == released


def test_a_released_folder_opens_and_resumes(tmp_path):
    out = shutil.copytree(Path(__file__).parents[1] / "fixtures" / "sweep_format_1_with_results_2", tmp_path / "out")
    before, files = pd.read_csv(out / "summary.csv"), sorted(out.rglob("*"))
    for row in before.itertuples():
        stored = sobplib.load(out / row.point / "results.h5")
        listed = [getattr(row, name) for name in stored.columns]
        assert [values[0] for values in stored.columns.values()] == pytest.approx(listed, rel=1e-12)

    shared = {"e_cut": 6, "temperature_nk": 50}
    points = [shared | {"n0": 500, "t_obs_ms": 34}, shared | {"atoms": 900, "mode": "scissors", "seed": 1}]
    for status in ("computed", "kept"):  # another release computes each point once more, in its old folder
        done = sobplib.sweep(points, out=out, jobs=1)
        assert [(point.name, point.status) for point in done] == [(name, status) for name in before.point]
    after = pd.read_csv(out / "summary.csv")
    assert sorted(out.rglob("*")) == sorted([*files, out / ".sobp-lock"])
    assert list(after)[: before.shape[1]] == list(before)
    assert after.energy_fit_r.tolist() == pytest.approx(before.energy_fit_r.tolist(), abs=1e-4)
