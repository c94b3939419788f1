"""The names by which a sweep resumes, and the folders that earlier releases left."""

import shutil
from pathlib import Path

import pandas as pd
import pytest

import sobplib
from sobplib.sweeps.points import Request
from sobplib.sweeps.recipe import Recipe

pytestmark = pytest.mark.usefixtures("few_orbits")

FIXTURES = Path(__file__).parents[1] / "fixtures"
SMALL = {"n0": 500, "e_cut": 6, "temperature_nk": 50}


def test_a_points_name_does_not_depend_on_how_it_was_written():
    ways = [
        ({}, {"n0": 1000, "nu_z_hz": 250, "mode": (2, 0, 1)}),
        ({}, {"mode": "2,0,1", "nu_z_hz": "250.0", "n0": "1e3", "label": "first", "seed": None}),
        ({"n0": "1000"}, {"nu_z_hz": 250, "mode": [2, 0, 1]}),
    ]
    jobs = [Recipe("own_trap", fixed).job(Request("", values)) for fixed, values in ways]
    assert {job.name for job in jobs} == {"mode=2_0_1_n0=1000_nu_z_hz=250_92984c64e8"}
    assert len({job.fingerprint for job in jobs}) == 1


@pytest.mark.parametrize(
    ("fixture", "point"),
    [
        ("sweep_format_1", SMALL),
        ("sweep_format_1_with_results_2", SMALL),
        ("sweep_format_1_with_results_3", SMALL | {"e_cut": 12}),
    ],
)
def test_a_released_folder_opens_and_resumes_with_the_papers_theory(tmp_path, fixture, point):
    out = shutil.copytree(FIXTURES / fixture, tmp_path / "out")
    before = pd.read_csv(out / "summary.csv")
    stored = {path: path.read_bytes() for path in out.glob("*/*")}
    for row in before.itertuples():
        results = sobplib.load(out / row.point / "results.h5")
        columns = list(results.columns)[:28]
        assert [results[name][0] for name in columns] == pytest.approx(
            [getattr(row, x) for x in columns], rel=1e-12, nan_ok=True
        )
        assert results.parameters.theory == "paper"

    for status in ("computed", "kept"):  # a new release computes each point once more
        with pytest.warns(sobplib.InputWarning) as caught:
            (done,) = sobplib.sweep([point], out=out)
        assert "its points keep theory paper" in str(caught.pop(sobplib.InputWarning).message)
        assert done.status == status
    assert {path: path.read_bytes() for path in stored} == stored
    # The oldest folder has no ledger, so nothing says that its summary was not edited.
    after = pd.read_csv(out / ("summary-2.csv" if fixture == "sweep_format_1" else "summary.csv"))
    assert set(before) <= set(after)
    assert (after.theory[0], after.a_bohr[0], after["mode"][0]) == ("paper", 110, before["mode"][0])
    assert after.energy_fit_r[0] == pytest.approx(before.energy_fit_r[0], abs=1e-4 if fixture[-1] == "2" else 1e-6)


def test_a_theory_that_is_given_holds_in_such_a_folder(tmp_path, recwarn):
    out = shutil.copytree(FIXTURES / "sweep_format_1_with_results_3", tmp_path / "out")
    (point,) = sobplib.sweep([SMALL | {"theory": "full", "resolution": "draft"}], out=out)
    assert (point.results.method, point.results.parameters.collisions) == ("hybrid", True)
    assert pd.read_csv(out / "summary.csv").theory.tolist() == ["full"]
    assert not [each for each in recwarn if each.category is sobplib.InputWarning]


def test_a_chapters_own_theory_is_only_a_default():
    assert not Recipe("own_trap", {}).sets_theory
    assert Recipe("own_trap", {"theory": "full"}).sets_theory
