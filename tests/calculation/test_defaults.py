"""What someone gets who gives only a trap and its atoms."""

import numpy as np
import pytest

import sobplib
from sobplib import Calculation, Parameters
from sobplib.calculation import rows


def test_the_theory_sets_three_defaults_and_a_given_value_wins():
    full, paper = Calculation(), Calculation(theory="paper")
    assert (full.parameters.theory, full.parameters.collisions, full.method) == ("full", True, "hybrid")
    assert (paper.parameters.collisions, paper.method) == (False, "quantum")
    assert full.units.g / paper.units.g == pytest.approx(100.4 / 110)
    assert Calculation(species="Na23").units == Calculation(species="Na23", theory="paper").units
    for one, other in [(full, paper), (paper, full)]:
        chosen = one.replace(collisions=other.parameters.collisions, method=other.method, a_bohr=50)
        assert (chosen.parameters.collisions, chosen.method) == (other.parameters.collisions, other.method)
        assert chosen.units.g == pytest.approx(paper.units.g * 50 / 110)
        assert one.replace(theory=other.parameters.theory).parameters == other.parameters
    assert Parameters(collisions=True).replace(theory="paper").collisions


@pytest.mark.usefixtures("few_orbits")
def test_the_full_theory_with_the_papers_values_is_the_papers():
    gas = {"atoms": 900, "e_cut": 6, "temperature_nk": 50}
    spelt_out = sobplib.run(collisions=False, method="quantum", a_bohr=110, **gas)
    assert spelt_out.to_frame().equals(sobplib.run(theory="paper", **gas).to_frame())


def test_the_columns_to_quote_are_the_fit_to_r():
    results = sobplib.run(reduced_temperature=[0, 0.5])
    for quoted, fitted in [("frequency_{}hz", "frequency_fit_r_{}hz"), ("damping_{}per_s", "damping_fit_r_{}per_s")]:
        for part in ("", "error_"):
            assert results[quoted.format(part)].tolist() == results[fitted.format(part)].tolist()
    assert results["frequency_bogoliubov_hz"] == pytest.approx(129 * results["epsilon"])
    assert results["condensate_fraction"] == pytest.approx(6000 / results["atoms"])
    assert results["chemical_potential_nk"] == pytest.approx(6.19102 * results["lambda_0"], rel=1e-5)
    assert np.isfinite([results["phase_g"], results["phase_r"]]).all()


def test_the_radial_dipole_obeys_kohns_theorem_within_its_estimated_bars(monkeypatch):
    gas = {"mode": "radial_dipole", "reduced_temperature": [0, 0.3, 0.6, 0.8]}
    widened = sobplib.run(**gas)
    assert np.all(abs(widened["damping_per_s"]) < widened["damping_error_per_s"])
    assert np.all(abs(widened["frequency_hz"] - 129) < widened["frequency_error_hz"])
    monkeypatch.setattr(rows, "reach_the_exact", lambda _, values: values)
    estimated = sobplib.run(**gas)
    misses = [(estimated["frequency_hz"] - 129) / estimated["frequency_error_hz"]]
    misses = np.abs([*misses, estimated["damping_per_s"] / estimated["damping_error_per_s"]])
    assert np.sum(misses > 1) <= 1
    assert misses.max() < 2


@pytest.mark.parametrize("gas", [{"n0": 20}, {"species": "Li7", "n0": 500}], ids=["small", "attractive"])
def test_an_unusual_gas_gets_an_answer(gas):
    results = sobplib.run(reduced_temperature=[0, 0.6], **gas)
    assert (results.method, results.notes) == ("hybrid", ())
    assert results["frequency_hz"] == pytest.approx(results["frequency_bogoliubov_hz"], rel=0.01)
    assert results["damping_per_s"][1] > results["damping_per_s"][0] + results["damping_error_per_s"].sum()


@pytest.mark.usefixtures("few_orbits")
@pytest.mark.parametrize(
    ("mode", "hertz"), [("quadrupole", 258), pytest.param("scissors", 494, marks=pytest.mark.full)]
)
def test_an_ideal_gas_rings_at_its_exact_frequency_for_ever(mode, hertz):
    results = sobplib.run(a_bohr=0, mode=mode, reduced_temperature=[0, 0.6], resolution="draft")
    assert results.notes == ()
    assert np.all(abs(results["frequency_hz"] - hertz) < results["frequency_error_hz"])
    assert np.all(abs(results["damping_per_s"]) < results["damping_error_per_s"])
    assert results["frequency_error_hz"].max() < 0.02
