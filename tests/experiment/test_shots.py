"""From a table of shots to fitted runs, and on to a comparison."""

import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure
from scipy.optimize import curve_fit

import sobplib
from sobplib import InputError
from sobplib.cli import main

pytestmark = pytest.mark.filterwarnings("ignore::sobplib.InputWarning", "ignore::sobplib.AccuracyWarning")
SHOTS = Path(__file__).parents[1] / "fixtures/signals/shots.csv"
TRUTH = {"frequency_hz": [65.8, 65.5, 65.1, 64.6], "damping_per_s": [2.3, 4.8, 8.0, 11.5]}
GAS = {"theory": "paper", "nu_r_hz": 129, "nu_z_hz": 365, "mode": "quadrupole", "e_cut": 12, "n0": 1500}
THEORY = ["frequency_theory_hz", "damping_theory_per_s"]


def made_up(run, nanokelvin, times, hertz=193.0):
    noise = np.random.default_rng(nanokelvin).normal(0, 0.02, len(times))
    width = 9 + np.exp(-times / 80) * np.sin(2 * np.pi * hertz * times / 1e3) + noise
    return pd.DataFrame({"run": run, "time (ms)": times, "width (um)": width, "T (nK)": nanokelvin})


@pytest.fixture
def table():
    """Steps of 4 ms are too long for 193 Hz."""
    return pd.concat([made_up("a", 30, np.arange(0, 61, 4.0)), made_up("b", 60, np.arange(8, 49, 2.0))])


def recovers_the_truth(frame):
    return all(
        (abs(frame[name] - true) < 3 * frame[name.replace("_", "_error_", 1)]).all() for name, true in TRUTH.items()
    )


def test_a_days_shots_give_each_runs_truth_and_name_the_bad_rows():
    runs = sobplib.fit_shots(SHOTS)
    frame = runs.to_frame()
    assert recovers_the_truth(frame)
    assert frame.set_aside[0] == "rows 19, 50, 76" and sum(len(fit.set_aside) for fit in runs.fits) == 12
    bad = [int(row) - 2 for row in re.findall(r"\d+", " ".join(frame.set_aside))]
    shots = pd.read_csv(SHOTS).drop(bad).groupby("run")[["T (nK)", "N0"]]
    assert frame[["temperature_nk", "n0"]].to_numpy() == pytest.approx(shots.mean().to_numpy())
    assert frame[["temperature_error", "n0_error"]].to_numpy() == pytest.approx(shots.sem().to_numpy())
    for ax in runs.plot().axes:
        curve, good, bad = ax.lines
        assert (len(good.get_xdata()), len(bad.get_xdata()), bad.get_marker()) == (107, 3, "x")
        assert np.std(np.interp(good.get_xdata(), *curve.get_data()) - good.get_ydata()) < 0.5


@pytest.mark.full
def test_one_command_turns_the_shots_into_the_figure(tmp_path):
    gas = "-p nu_x_hz 42 -p nu_y_hz 95 -p nu_z_hz 130 -p mode breathing_x -p t_drive_ms 30"
    assert main(["compare", str(SHOTS), *gas.split(), "--out", str(tmp_path)]) == 0
    frame = pd.read_csv(tmp_path / "comparison.csv")
    assert recovers_the_truth(frame) and frame.filter(like="residual").abs().max(axis=None) < 3
    assert {"comparison.png", "runs.png", "runs.csv"} < {path.name for path in tmp_path.iterdir()}


@pytest.mark.usefixtures("few_orbits")
def test_a_comparison_takes_the_alias_from_the_theory_and_each_runs_own_times(table, tmp_path):
    comparison = sobplib.compare(table, **GAS, t_drive_ms=5)
    frame = comparison.to_frame()
    assert "in run a, evenly spaced times cannot tell the aliases" in str(comparison.notes)
    assert frame.frequency_hz.tolist() == pytest.approx([193, 193], abs=0.2)
    own = sobplib.run(**GAS, temperature_nk=30, t_drive_ms=5, t_obs_ms=65)
    assert frame[THEORY].iloc[0].tolist() == pytest.approx([own["frequency_hz"][0], own["damping_per_s"][0]])
    gas = sobplib.Calculation(**GAS, t_drive_ms=5, t_obs_ms=53)
    fit = sobplib.fit_ring_down(gas.response(temperature_nk=60), gas.t_drive, gas.t_obs)
    late = fit.x >= 13 / gas.units.time_ms

    def wave(t, energy, rate, a, b, offset):
        return np.exp(-rate * t) * (a * np.sin(energy * t) + b * np.cos(energy * t)) + offset

    rate = curve_fit(wave, fit.x[late], fit.data[late], [fit.energy, fit.damping, 1, 1, 0])[0][1]
    assert frame.damping_theory_per_s[1] == pytest.approx(rate * gas.units.rate_per_s, rel=0.01)
    assert abs(rate / fit.damping - 1) > 0.03  # so the late start mattered
    assert str(comparison).endswith(
        "without collisions, for Rb87 at a scattering length of 110 Bohr radii, with no parameter adjusted."
    )
    assert "with 0 of 37 shots set aside" in str(comparison) and "after a pulse of 5 ms" in str(comparison)

    table.to_csv(path := tmp_path / "shots.csv", index=False)
    assert main(["fit", str(path), "--near-hz", "190", "--out", str(tmp_path)]) == 0
    assert (tmp_path / "runs.png").read_bytes().startswith(b"\x89PNG")
    again = sobplib.compare(tmp_path / "runs.csv", **GAS, t_drive_ms=5)
    assert again.to_frame()[THEORY].to_numpy() == pytest.approx(frame[THEORY].to_numpy())
    assert again.chi_squared == pytest.approx(comparison.chi_squared, rel=1e-3)
    assert "not used" not in str(again.notes)


@pytest.mark.parametrize(
    ("change", "columns"),
    [
        (lambda x: x.drop(columns="run"), None),
        (lambda x: x.drop(columns="T (nK)").rename(columns={"run": "series"}), "series=run"),
        (lambda x: x.drop(columns="run").assign(flag=np.arange(37) % 2), "flag="),
        (lambda x: x.set_axis(["day", "pause", "w", "T (nK)"], axis=1), "day=run, pause=time_ms, w=signal"),
        (lambda x: x.assign(**{"hold (s)": x.pop("time (ms)") / 1e3}), None),
        (lambda x: x.assign(sigma_y=1.0), {"width": "signal"}),
        (lambda x: x.assign(**{"width error (%)": 0.2}), None),
    ],
)
def test_other_headings_give_the_same_runs(table, change, columns):
    frame = sobplib.fit_shots(change(table), columns=columns, near_hz=190).to_frame()
    assert frame.frequency_hz.tolist() == pytest.approx([193, 193], abs=0.2)
    assert frame[["first_hold_ms", "last_hold_ms"]].to_numpy() == pytest.approx(np.array([[0, 60], [8, 48]]))


@pytest.mark.filterwarnings("error:constrained_layout")
def test_failed_shots_and_a_steady_loss_do_not_spoil_a_runs_conditions(tmp_path):
    shots = made_up("a", 40, np.arange(40.0)).assign(N0=np.linspace(2000, 1000, 40))
    shots.loc[[3, 9, 20, 30, 36], ["width (um)", "T (nK)", "N0"]] = 0
    (row,) = sobplib.fit_shots(shots.drop(columns="run")).to_frame().itertuples()
    assert (row.temperature_nk, row.n0) == pytest.approx((40, 1500), rel=0.01)
    mixed = pd.concat([made_up("a", t, np.arange(20.0)) for t in (70, 85, 100)] + [made_up("b", 9, np.arange(20.0))])
    with pytest.warns(sobplib.AccuracyWarning, match="in run a, temperature_nk scatters by"):
        assert len(sobplib.fit_shots(mixed).save(tmp_path)) == 3


def test_a_wild_temperature_is_left_out_and_a_short_run_is_kept_without_a_fit():
    long = made_up("=1+1", 50, np.arange(40.0)).assign(**{"T (nK)": [0, *[49, 51] * 19, 50]})
    with pytest.warns(sobplib.AccuracyWarning, match=r"in run \$x, there is no fit, because .* 6 distinct times"):
        runs = sobplib.fit_shots(pd.concat([long, made_up("$x", 70, np.arange(3.0))]))
    assert runs.to_frame().temperature_nk.tolist() == [50, 70]
    assert np.isnan(runs.fits[1].frequency_hz) and '"\'=1+1"' in runs.to_csv()
    figure = Figure()
    assert runs.plot(figure.subplots(2)) is figure and figure.axes[0].get_ylabel() == "width (um)"


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda x: x.rename(columns={"width (um)": "w"}), "needs values in the columns time_ms and signal.*--columns"),
        (lambda x: x.rename(columns={"time (ms)": "time"}), "'time' needs its unit"),
        (lambda x: x.assign(sigma_y=1.0), "two columns are both signal"),
        (lambda x: x.assign(run=["a", *[None] * 36]), "row 2, column run: it is blank"),
        (lambda x: x.assign(**{"time (ms)": x["time (ms)"] - 4}), "row 1, column time_ms must be .* 0 or more"),
        (
            lambda x: x.drop(columns="run").assign(**{"T (nK)": np.arange(37) + 20}),
            "temperature_nk scatters by .* several runs",
        ),
        (lambda x: x.drop(columns="T (nK)").rename(columns={"run": "series"}), "'series' may tell the runs apart"),
        (lambda x: x.assign(run=np.arange(37)), "if run counts the shots"),
        (lambda x: x.assign(**{"width error": 0}), "no run has a fit; in run a, errors must be positive"),
    ],
)
def test_an_unclear_table_is_refused_with_its_cause(table, change, cause):
    with pytest.raises(InputError, match=cause):
        sobplib.fit_shots(change(table))
