import gc
import json
from unittest import mock

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure

import sobplib
from sobplib import InputError
from sobplib.calculation.ladder import Ladder
from sobplib.calculation.stages import Plan
from sobplib.cli import main
from sobplib.experiment.covariance import OWN_SHARE

pytestmark = [pytest.mark.filterwarnings("ignore::sobplib.InputWarning"), pytest.mark.usefixtures("few_orbits")]

TRAP = {"theory": "paper", "nu_r_hz": 129, "nu_z_hz": 365, "mode": "quadrupole", "e_cut": 12}
GAS = TRAP | {"n0": 1500}
THEORY = ["frequency_theory_hz", "damping_theory_per_s"]
FITS = ["frequency_fit_r_hz", "damping_fit_r_per_s"]


def points(results, **columns):
    """Return the theory's own values as a table of measurements."""
    table = dict(zip(["frequency_hz", "damping_per_s"], (results[name] for name in FITS), strict=True))
    return pd.DataFrame(table | {"frequency_error_hz": 1.0, "damping_error_per_s": 2.0} | columns)


@pytest.fixture
def truth(few_orbits):
    return sobplib.run(**GAS, temperature_nk=[20, 40, 60, 80])


@pytest.fixture
def table(truth):
    return points(truth, temperature_nk=truth["temperature_nk"])


def test_a_row_gets_the_fit_of_a_run_and_a_residual(truth, table):
    table["damping_per_s"] += [3, -3, 0, 0]
    table = table.assign(damping_error_low=1.0, damping_error_high=4.0)
    comparison = sobplib.compare(table, **GAS)
    frame = comparison.to_frame()
    assert frame[THEORY].to_numpy() == pytest.approx(truth.to_frame()[FITS].to_numpy(), rel=1e-9)
    assert frame.damping_theory_error_per_s.tolist() == pytest.approx(truth["damping_fit_r_error_per_s"])
    expected = np.array([3, -3, 0, 0]) / np.hypot([1, 4, 1, 1], truth["damping_fit_r_error_per_s"])
    assert frame.damping_residual.tolist() == pytest.approx(expected, abs=1e-6)
    assert comparison.degrees_of_freedom == 8


def test_chi_squared_uses_the_full_covariance(truth, table):
    misses, own = np.array([[2, 1, -1, 3], [9, -4, 5, 0]]), np.repeat([1.0, 2.0], 4)
    table[["frequency_hz", "damping_per_s"]] += misses.T
    colder, hotter = (sobplib.run(**GAS, temperature_nk=truth["temperature_nk"] + x).to_frame()[FITS] for x in (-5, 5))
    by_temperature = (hotter - colder).to_numpy().T.ravel() / 2
    numerical = np.concatenate([truth["frequency_error_hz"], truth["damping_error_per_s"]])
    same_row, same_quantity = np.tile(np.eye(4), (2, 2)), np.kron(np.eye(2), np.ones((4, 4)))
    covariance = np.diag(own**2) + same_row * np.outer(by_temperature, by_temperature)
    covariance += (OWN_SHARE * np.eye(8) + (1 - OWN_SHARE) * same_quantity) * np.outer(numerical, numerical)
    comparison = sobplib.compare(table.assign(temperature_error=5.0), **GAS)
    assert comparison.chi_squared == pytest.approx(misses.ravel() @ np.linalg.solve(covariance, misses.ravel()))
    residuals = comparison.to_frame()[["frequency_residual", "damping_residual"]].to_numpy().T.ravel()
    assert residuals == pytest.approx(misses.ravel() / np.sqrt(np.diag(covariance)), abs=1e-6)


def test_one_temperature_must_explain_both_values():
    row = {"T (nK)": "25(15)", "f (Hz)": "196.69(10)", "damping (1/s)": "25.16(50)"}
    comparison = sobplib.compare(pd.DataFrame([row]), **TRAP, e_margin=8, n0=1000)
    assert (comparison.to_frame()[["frequency_residual", "damping_residual"]] ** 2).sum(axis=None) < 4
    assert comparison.chi_squared == pytest.approx(19, abs=2)


@pytest.mark.full
def test_the_sums_of_many_traps_are_not_all_held(monkeypatch):
    table = pd.DataFrame({"nu_z_hz": 300 + np.arange(5), "temperature_nk": 30, "frequency_hz": 200})
    gas, held = GAS | {"n0": 300, "e_cut": 5, "e_margin": 2}, []

    def count_the_plans():
        gc.collect()
        return sum(isinstance(each, Plan) for each in gc.get_objects())

    def counting(family, *arguments, rows=Ladder.rows, **options):
        held.append(count_the_plans() - before)
        return rows(family, *arguments, **options)

    monkeypatch.setattr(Ladder, "rows", counting)
    monkeypatch.setattr("sobplib.experiment.entries._KEPT", 1)
    before = count_the_plans()
    frame = sobplib.compare(table, **gas).to_frame()
    assert max(held) == 2
    own = sobplib.run(**gas | {"nu_z_hz": 304}, temperature_nk=30)
    assert frame.frequency_theory_hz[4] == pytest.approx(own["frequency_hz"][0], rel=1e-9)


def test_a_path_a_dataframe_and_measurements_agree(table, tmp_path):
    table.loc[1, "temperature_nk"] = np.nan
    table.assign(shot=["a", "b", "c", "d"]).to_csv(path := tmp_path / "points.csv", index=False)
    sources = path, pd.read_csv(path), sobplib.read_measurements(path)
    first, *others = (sobplib.compare(source, **GAS).to_frame().drop(columns="row") for source in sources)
    assert first.shot.tolist() == ["a", "b", "c", "d"]
    for other in others:
        pd.testing.assert_frame_equal(first, other)


def test_each_row_may_bring_its_own_conditions():
    rows = [
        {"mode": "scissors", "nu_z_hz": 300, "n0": 700, "reduced_temperature": 0.5, "t_obs_ms": 40},
        {"mode": "quadrupole", "chemical_potential_nk": 30, "condensate_fraction": 0.6},
        {"mode": "0,0,1", "atoms": 1500, "temperature_nk": 50},
    ]
    frame = sobplib.compare(pd.DataFrame(rows).assign(energy_omega_r=1.5), **TRAP | {"e_cut": 6}).to_frame()
    for i, row in enumerate(rows):
        results = sobplib.run(theory="paper", e_cut=6, **row).to_frame()
        assert frame[THEORY].iloc[i].tolist() == pytest.approx(results[FITS].iloc[0].tolist(), rel=1e-4)
        assert frame.n0_theory[i] == pytest.approx(results.n0[0], rel=1e-4)
    assert frame.frequency_hz.tolist() == [1.5 * 129] * 3


def test_errors_of_the_conditions_join_the_theorys(truth, table):
    frame = sobplib.compare(table.assign(temperature_error=5.0, n0=1500, n0_error=300.0), **TRAP).to_frame()
    sides = [{"temperature_nk": truth["temperature_nk"] + x} for x in (-5, 5)]
    sides += [{"temperature_nk": truth["temperature_nk"], "n0": n0} for n0 in (1200, 1800)]
    colder, hotter, fewer, more = (sobplib.run(**GAS | side)["frequency_fit_r_hz"] for side in sides)
    expected = np.linalg.norm([truth["frequency_fit_r_error_hz"], (hotter - colder) / 2, (more - fewer) / 2], axis=0)
    assert frame.frequency_theory_error_hz.tolist() == pytest.approx(expected, rel=1e-6)


def test_an_error_in_nk_beside_a_reduced_temperature_counts_as_the_same_fraction(truth):
    table = points(truth, reduced_temperature=truth["reduced_temperature"])
    in_nk = sobplib.compare(table.assign(temperature_error_nk=0.1 * truth["temperature_nk"]), **GAS)
    reduced = sobplib.compare(table.assign(temperature_error=0.1 * truth["reduced_temperature"]), **GAS)
    errors = [each.to_frame().damping_theory_error_per_s.tolist() for each in (in_nk, reduced)]
    assert errors[0] == pytest.approx(errors[1], rel=0.01)
    assert np.all(errors[0] > 1.02 * truth["damping_error_per_s"])


def test_many_condensates_cost_few_and_agree_with_their_own_runs(empty_cache):
    table = pd.DataFrame({"n0": np.geomspace(700, 2500, 12), "temperature_nk": 60, "frequency_hz": 190})
    frame = sobplib.compare(table, **TRAP).to_frame()
    assert len(list(empty_cache.glob("cloudsums-*.h5"))) == 4
    own = sobplib.run(**TRAP, n0=table.n0[5], temperature_nk=60)
    assert frame.frequency_theory_hz[5] == pytest.approx(own["frequency_fit_r_hz"][0], abs=0.3)
    assert frame.damping_theory_per_s[5] == pytest.approx(own["damping_fit_r_per_s"][0], rel=0.05)


def test_a_table_that_gives_too_much_says_what_was_used(truth, table):
    hotter = sobplib.run(**GAS, temperature_nk=1.2 * truth["temperature_nk"])
    table = table.assign(n0=1500, atoms=hotter["atoms"])
    default, chosen = (sobplib.compare(table, use=use, **TRAP) for use in (None, "n0, atoms"))
    assert "temperature_nk and n0 were used" in str(default.notes)
    assert "n0 and atoms imply a temperature 1.20 times" in str(default.notes)
    assert "the table's temperature_nk is 0.83 times" in str(chosen.notes)
    assert chosen.to_frame().damping_theory_per_s.tolist() == pytest.approx(hotter["damping_fit_r_per_s"], rel=1e-6)


def test_no_row_is_left_out_in_silence():
    table = pd.DataFrame({"T/Tc": [0.5, 1.2, None, 0.5, 0.5], "frequency_hz": [190, 250, 190, 190, None]})
    with pytest.warns(sobplib.AccuracyWarning) as caught:
        comparison = sobplib.compare(table.assign(frequency_error_hz=[1, 1, 1, None, 1]), **GAS)
    assert [str(each.message) for each in caught if each.category is sobplib.AccuracyWarning] == list(comparison.notes)
    for note in (
        "in row 2, there is no theory, because the gas is at or above its critical temperature",
        "in row 3, there is no theory, because there is no temperature",
        "in row 4, the frequency lacks an error bar",
        "in row 5, nothing was measured",
    ):
        assert note in str(comparison.notes)
    assert comparison.to_frame().frequency_residual.notna().tolist() == [True, False, False, False, False]
    assert comparison.degrees_of_freedom == 1
    assert comparison.plot().axes[0].get_title("right") == "1 row not shown"


def test_an_overruled_parameter_is_said(table):
    notes = str(sobplib.compare(table.assign(n0=1500), **TRAP, n0=2000).notes)
    assert "take the place of the parameter n0" in notes


def test_temperatures_in_kelvin_get_one_warning(table):
    notes = sobplib.compare(table.assign(temperature_nk=1e-9 * table.temperature_nk), **GAS).notes
    assert len([note for note in notes if "was it given in SI?" in note]) == 1


def test_a_row_without_an_atom_number_gets_no_theory(table):
    comparison = sobplib.compare(table.assign(N=[1500, None, 1500, 1500]), **TRAP, columns={"N": "n0"})
    assert comparison.to_frame().n0_theory.tolist() == pytest.approx([1500, np.nan, 1500, 1500], nan_ok=True)
    assert "in row 2, there is no theory, because there is no atom number" in str(comparison.notes)


@pytest.mark.parametrize("step", ["matplotlib.figure.Figure.savefig", "os.fsync"])
def test_a_save_that_fails_leaves_all_of_the_earlier_one(table, tmp_path, monkeypatch, step):
    sobplib.compare(table, **GAS).save(tmp_path)
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    other = sobplib.compare(table[:2], **GAS)
    outcomes = [None] * 3 * (step == "os.fsync") + [OSError(28, "No space left")]
    monkeypatch.setattr(step, mock.Mock(side_effect=outcomes))
    with pytest.raises(OSError, match="No space"):
        other.save(tmp_path)
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before


def test_damping_rates_imply_their_temperatures(truth, table):
    table = table.drop(columns="temperature_nk")
    table.loc[4] = [190, 5000, 1, 2]
    comparison = sobplib.compare(table, **GAS)
    frame = comparison.to_frame()
    assert frame.temperature_implied_nk[:4].tolist() == pytest.approx(truth["temperature_nk"], rel=1e-3)
    slope = np.gradient(truth["damping_fit_r_per_s"], truth["temperature_nk"])
    expected = np.hypot(2, truth["damping_fit_r_error_per_s"]) / slope
    assert frame.temperature_implied_error_nk[:4].tolist() == pytest.approx(expected, rel=0.1)
    assert frame.damping_residual.isna().all()
    assert frame.frequency_residual[:4].abs().max() < 0.01
    assert "in row 5, there is no theory, because no temperature up to t = 0.9" in str(comparison.notes)


@pytest.mark.parametrize(
    ("columns", "options", "message"),
    [
        ({}, {"calibrate": "temprature"}, "calibrate takes some of temperature, atoms, trap"),
        ({}, {"use": "atoms"}, "neither the table nor the parameters give"),
        ({"n0": 1500, "atoms": 3000}, {"use": ["n0", "atoms", "temperature"]}, "use names too much"),
        ({}, {"nu_z": 300}, "did you mean nu_z_hz"),
        ({}, {"temperature_nk": [1, 2]}, "must be one value"),
        ({}, {"nu_r_hz": None, "nu_z_hz": None}, "needs your own trap and mode; give nu_r_hz, nu_z_hz, as a"),
        ({"mode": ["scissors", None] * 2}, {"mode": None}, "row 2: a comparison needs .* give mode"),
        ({"N": 1200}, {"n0": None}, "there is no atom number.*Not used: N.*--columns N=n0"),
        ({"nu_x_hz": 100}, {}, "nu_x_hz needs nu_y_hz"),
        ({"species": "K39"}, {}, "row 1: species K39 has no default scattering length"),
        ({"atoms": 10}, {}, "no row has a theory; in row 1, atoms = 10 hold no condensate"),
        ({"species": "Li7", "n0": 6000}, {}, "no row has a theory; in row 1, the attractive gas collapses"),
    ],
)
def test_bad_input_is_refused_before_any_sum(table, empty_cache, columns, options, message):
    with pytest.raises(InputError, match=message):
        sobplib.compare(table.assign(**columns), **GAS | options)
    assert not empty_cache.exists()


def test_the_figure_has_points_a_band_and_residuals(table):
    comparison = sobplib.compare(table, **GAS)
    frequency, below, damping, _ = comparison.plot().axes
    assert damping.containers[0][0].get_xydata() == pytest.approx(table[["temperature_nk", "damping_per_s"]].to_numpy())
    curve = frequency.lines[0].get_xydata()
    assert len(curve) > 4 * len(table)
    assert np.interp(table.temperature_nk, *curve.T) == pytest.approx(table.frequency_hz.tolist(), rel=1e-4)
    band = frequency.collections[0].get_paths()[0].vertices
    widths = [np.ptp(band[band[:, 0] == nanokelvin, 1]) for nanokelvin in (20, 80)]
    assert widths == pytest.approx(2 * comparison.to_frame().frequency_theory_error_hz.iloc[[0, -1]])
    assert below.lines[0].get_ydata() == pytest.approx(comparison.to_frame().frequency_residual.tolist())


def test_the_figure_is_fit_for_a_paper(table):
    table = table.assign(n0=[2500, 2200, 1700, 1000], temperature_error=2.0)
    comparison = sobplib.compare(table, **TRAP)
    frame = comparison.to_frame()
    figure = comparison.plot()
    assert [ax.get_title("left") for ax in figure.axes] == ["(a) quadrupole", "", "(b)", ""]
    theory, bogoliubov = (line.get_xydata() for line in figure.axes[0].lines[:2])
    assert len(theory) > 30 and np.ptp(np.diff(theory[:, 1], 3)) < np.ptp(np.diff(theory[:, 1], 2)) / 3  # no corners
    assert np.interp(table.temperature_nk, *theory.T) == pytest.approx(frame.frequency_theory_hz.tolist(), abs=0.1)
    assert np.interp(table.temperature_nk, *bogoliubov.T) == pytest.approx(frame.frequency_bogoliubov_hz, abs=0.1)

    own = Figure()
    assert comparison.plot(own.subplots(), against="condensate_fraction", quantity="damping") is own
    (ax,) = own.axes
    points = ax.containers[-1]
    assert points[0].get_xydata() == pytest.approx(frame[["condensate_fraction_theory", "damping_per_s"]].to_numpy())
    assert points.has_xerr and "fraction" in ax.get_xlabel()
    with pytest.raises(InputError, match="against must be one of"):
        comparison.plot(against="mass_u")


def test_the_command_writes_its_files_and_replaces_none_of_the_users(table, tmp_path, capsys):
    table.assign(remark="=1+1").to_csv(path := tmp_path / "comparison.csv", index=False)
    before, options = path.read_bytes(), [word for pair in GAS.items() for word in ("-p", *map(str, pair))]
    for _ in range(2):
        assert main(["compare", str(path), *options, "--calibrate", "temperature", "--out", str(tmp_path)]) == 0
    assert "The factor on temperature is 1.00" in capsys.readouterr().err
    assert path.read_bytes() == before
    assert pd.read_csv(tmp_path / "comparison-2.csv").remark.tolist() == ["'=1+1"] * 4
    assert (tmp_path / "comparison.png").read_bytes().startswith(b"\x89PNG")
    assert (tmp_path / "comparison.pdf").read_bytes().startswith(b"%PDF")
    record = json.loads((tmp_path / "comparison.json").read_text())
    assert (record["format_version"], record["setups"][0]["condensates"]) == (1, [1500])
    assert main(["compare", str(path), *options]) == 0
    assert capsys.readouterr().out == sobplib.compare(path, **GAS).to_csv()
    assert main(["compare", str(path), "--out", str(path / "below")]) == 2
