import numpy as np
import pandas as pd
import pytest

import sobplib
from sobplib.experiment.covariance import OWN_SHARE

pytestmark = pytest.mark.filterwarnings("ignore::sobplib.InputWarning")

TRAP = {"theory": "paper", "nu_r_hz": 129, "nu_z_hz": 365, "mode": "quadrupole", "e_cut": 20}
STATED = np.linspace(20, 100, 6)


@pytest.fixture(autouse=True)
def cheap_error_bars(request):
    """Only the test of the coverage judges the numerical error bars themselves."""
    if not request.node.get_closest_marker("full"):
        request.getfixturevalue("few_orbits")


def measured(temperature=1.0, atoms=1.0, trap=1.0, errors=(0.5, 2.0)):
    """Return the points of a gas whose true conditions are these factors times the stated ones."""
    true = TRAP | {"nu_r_hz": 129 * trap, "nu_z_hz": 365 * trap, "n0": 1500 * atoms}
    results = sobplib.run(**true, temperature_nk=temperature * STATED)
    table = {"frequency_hz": results["frequency_fit_r_hz"], "damping_per_s": results["damping_fit_r_per_s"]}
    return pd.DataFrame(table).assign(
        temperature_nk=STATED, n0=1500, frequency_error_hz=errors[0], damping_error_per_s=errors[1]
    )


@pytest.mark.parametrize(
    ("name", "factor", "within"),
    [("temperature", 0.8, 0.002), ("atoms", 1.14, 0.03), pytest.param("trap", 1.04, 3e-4, marks=pytest.mark.full)],
)
def test_a_factor_is_found(name, factor, within):
    comparison = sobplib.compare(measured(**{name: factor}), calibrate=name, **TRAP)
    found, error = comparison.calibration[name]
    assert found == pytest.approx(factor, abs=within)
    assert abs(found - factor) < error < 0.25
    assert (comparison.chi_squared < 0.2, comparison.degrees_of_freedom) == (True, 11)


@pytest.mark.full
def test_two_factors_come_with_their_correlation():
    comparison = sobplib.compare(measured(1.15, 1.14), calibrate=["temperature", "atoms"], **TRAP)
    assert [found for found, _ in comparison.calibration.values()] == pytest.approx([1.15, 1.14], abs=0.03)
    assert np.diag(comparison.correlation) == pytest.approx([1, 1])
    assert abs(comparison.correlation.loc["temperature", "atoms"]) < 0.9  # the frequency tells them apart


def test_with_tiny_error_bars_the_error_of_a_factor_is_the_numerical_one():
    colder, exact, hotter = (
        sobplib.run(**TRAP, n0=1500, temperature_nk=0.8 * np.exp(step) * STATED).to_frame() for step in (-0.02, 0, 0.02)
    )
    curvature = 0
    for name, bar in [("frequency_hz", "frequency_error_hz"), ("damping_per_s", "damping_error_per_s")]:
        slopes = (hotter[name] - colder[name]) / 0.04
        covariance = (OWN_SHARE * np.eye(6) + 1 - OWN_SHARE) * np.outer(exact[bar], exact[bar])
        curvature += slopes @ np.linalg.solve(covariance, slopes)
    comparison = sobplib.compare(measured(0.8, errors=(1e-4, 1e-4)), calibrate="temperature", **TRAP)
    assert comparison.calibration["temperature"] == pytest.approx((0.8, 0.8 / np.sqrt(curvature)), rel=0.01)


@pytest.mark.full
def test_one_sigma_covers_the_truth_about_two_times_in_three():
    random, exact, pulls = np.random.default_rng(0), measured(1.1, errors=(3, 8)), []
    for _ in range(30):
        table = exact.assign(temperature_error=3.0)
        table[["frequency_hz", "damping_per_s", "temperature_nk"]] += random.normal(0, [3, 8, 3], (6, 3))
        found, error = sobplib.compare(table, calibrate="temperature", **TRAP).calibration["temperature"]
        pulls.append((found - 1.1) / error)
    assert 15 <= np.sum(np.abs(pulls) < 1) <= 25  # two standard deviations of the count
    assert 0.7 < np.std(pulls) < 1.3


@pytest.mark.parametrize(
    ("change", "name", "reason"),
    [
        (lambda x: x.drop(columns="n0").assign(chemical_potential_nk=37), "atoms", "does not depend on it"),
        (lambda x: x.assign(frequency_error_hz=100, damping_error_per_s=500), "temperature", "hardly depend on it"),
        (lambda x: x.assign(temperature_nk=STATED / 3), "temperature", "ends at a limit"),
        (lambda x: x.assign(damping_per_s=x.damping_per_s + [15, -15] * 3), "temperature", "do not explain the data"),
        (lambda x: x.drop(columns=["frequency_error_hz", "damping_error_per_s"]), "temperature", "an error bar"),
    ],
)
def test_a_factor_that_the_data_cannot_fix_has_no_value(change, name, reason):
    comparison = sobplib.compare(change(measured()), calibrate=name, **TRAP)
    assert comparison.calibration[name] == pytest.approx((np.nan, np.inf), nan_ok=True)
    assert [note for note in comparison.notes if f"cannot fix the factor on {name}" in note and reason in note]
    frame = comparison.to_frame()
    assert frame.temperature_theory_nk.tolist() == frame.temperature_nk.tolist()


def test_one_point_cannot_fix_two_factors():
    table = measured().drop(columns=["frequency_hz", "frequency_error_hz"])[-1:]
    comparison = sobplib.compare(table, calibrate="temperature atoms", **TRAP)
    assert [error for _, error in comparison.calibration.values()] == [np.inf] * 2
    assert abs(comparison.correlation.loc["temperature", "atoms"]) > 0.99
