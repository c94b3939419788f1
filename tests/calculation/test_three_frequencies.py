"""Whole calculations in traps with three frequencies, or with an axis that is not z."""

from itertools import groupby

import numpy as np
import pandas as pd
import pytest

import sobplib
from sobplib import Calculation, InputError, Parameters
from sobplib.basis.frames import choose_frame
from sobplib.calculation.validity import about_the_setup
from sobplib.experiment.entries import read_entries
from sobplib.io.measurements import observations
from sobplib.trap.units import trap_units

pytestmark = pytest.mark.filterwarnings("ignore::sobplib.AccuracyWarning")


def trap(*hertz):
    return dict(zip(("nu_x_hz", "nu_y_hz", "nu_z_hz"), hertz, strict=True))


SMALL = {"theory": "paper", **trap(100, 140, 330), "resolution": "draft"}
LARGE = {"theory": "paper", **trap(42, 95, 130), "a_bohr": 100, "n0": 2e5, "resolution": "draft"}
IN_HZ = {"frequency_fit_r_hz": "frequency_fit_r_error_hz", "damping_fit_r_per_s": "damping_fit_r_error_per_s"}


def assert_same_effect(first, second, share):
    """The cloud must move the complex frequency alike, to a ``share`` of its largest effect and within the bars."""
    ours, theirs = (
        each["frequency_hz"] - each["frequency_bogoliubov_hz"] - 1j * each["damping_per_s"] / (2 * np.pi)
        for each in (first, second)
    )
    assert abs(ours - theirs).max() < share * abs(ours).max()
    for name, bar in IN_HZ.items():
        assert (abs(first[name] - second[name]) <= np.hypot(first[bar], second[bar]) / 2).all(), name


@pytest.mark.full
@pytest.mark.parametrize("method", ["orbits", "hybrid"])
def test_the_reference(reference, method):
    chosen = [row for row in reference("three_frequencies") if row["method"] == method]
    assert chosen
    for shape, rows in groupby(chosen, lambda row: row["shape"]):
        rows = [
            {name: float(x) for name, x in row.items() if name not in ("species", "shape", "method")} for row in rows
        ]
        first = rows[0]
        unit = np.sqrt(first["nu_x_hz"] * first["nu_y_hz"])
        calculation = Calculation(
            theory="paper",
            mode={"xy": "scissors_xy", "x2": "breathing_x"}[shape],
            method=method,
            resolution="draft",
            **{name: first[name] for name in ("a_bohr", "n0", *trap(0, 0, 0))},
            **{name: first[f"{name}_hz"] / unit for name in ("e_cut", "e_margin", "gamma")},
        )
        assert unit * calculation.condensate.lambda_0 == pytest.approx(first["lambda_0_hz"], abs=0.01)
        assert unit * calculation.mode.energy == pytest.approx(first["epsilon_hz"], abs=0.002)
        for row in rows:
            ours = unit * calculation.response(temperature_nk=row["temperature_nk"]).self_energy(
                calculation.mode.energy
            )
            theirs = complex(row["sigma_real_hz"], row["sigma_imag_hz"])
            assert abs(ours - theirs) <= 3 * row["error_hz"] + 0.04 * abs(theirs) + 2e-4 * row["epsilon_hz"], row


@pytest.mark.usefixtures("few_orbits")
@pytest.mark.parametrize(
    ("label", "parities", "more"),
    [
        ("2,0,1", "1,1,0,1", {"e_margin": 4}),
        ("1,1,1", "0,1,1,1", {"e_margin": 4, "probe_width_um": 3}),
        ("0,0,1", "0,0,0,2", {"e_margin": 0, "semiclassical": True, "drive": "spot", "probe_width_um": 2}),
    ],
)
def test_the_cartesian_sums_are_the_axial_ones(label, parities, more):
    gas = {"n0": 500, "nu_z_hz": 500, "e_cut": 8, "reduced_temperature": [0, 0.7], **more}
    axial, cartesian = (sobplib.run(theory="paper", mode=mode, **gas) for mode in (label, parities))
    assert len(cartesian.mode) == 4
    for name in (name for name in axial if "error" not in name):
        assert cartesian[name] == pytest.approx(
            axial[name], rel=3e-3 if name == "collision_ratio" else 3e-4, abs=2e-3 if name.endswith("_s") else 2e-5
        ), name


@pytest.mark.parametrize(
    ("mode", "hertz"), [("1,1,0,1", 100), pytest.param("scissors_xy", 99.5, marks=pytest.mark.full)]
)
def test_the_cartesian_orbits_are_the_axial_ones_and_a_nearly_axial_trap_joins_on(mode, hertz):
    gas = {
        "theory": "paper",
        "n0": 2e5,
        "method": "orbits",
        "resolution": "draft",
        "reduced_temperature": [0, 0.3, 0.7],
    }
    axial = sobplib.run(mode="scissors_xy", **trap(100, 100, 150), **gas)
    assert axial.mode == (2, 0, 1)
    assert_same_effect(axial, sobplib.run(mode=mode, **trap(hertz, 200 - hertz, 150), **gas), 0.2)


@pytest.mark.full
def test_renaming_three_axes_changes_nothing():
    first = sobplib.run(mode="scissors_xy", temperature_nk=[0, 150], **LARGE)
    second = sobplib.run(mode="scissors_xz", temperature_nk=[0, 150], **LARGE | trap(95, 130, 42))
    assert (first.mode, second.mode) == ((1, 1, 0, 1), (1, 0, 1, 1))
    assert second.parameters.t_obs_ms == pytest.approx(first.parameters.t_obs_ms)
    for name in ("atoms", "validity", "collision_ratio"):
        assert second[name] == pytest.approx(first[name], rel=2e-3)
    assert_same_effect(first, second, 0.03)


@pytest.mark.usefixtures("few_orbits")
@pytest.mark.parametrize(
    ("hertz", "mode"),
    [((90, 200, 200), "scissors_xz"), pytest.param((200, 90, 200), "scissors", marks=pytest.mark.full)],
)
def test_an_axis_along_x_or_y_is_one_along_z(hertz, mode):
    gas = {"n0": 800, "resolution": "draft", "reduced_temperature": [0, 0.6]}
    along_z, turned = (
        sobplib.run(theory="paper", nu_r_hz=200, nu_z_hz=90, mode="scissors", **gas),
        sobplib.run(theory="paper", **trap(*hertz), mode=mode, **gas),
    )
    assert (turned.method, turned.mode) == ("quantum", (1, 1, 1))
    assert turned.settings["energy_hz"] == pytest.approx(np.sqrt(90 * 200))
    for name in ("temperature_nk", "frequency_pole_hz", "damping_pole_per_s", *IN_HZ, "phase_r", "collision_ratio"):
        assert turned[name] == pytest.approx(along_z[name], rel=1e-4, abs=1e-4), name


@pytest.mark.parametrize("method", ["quantum", "hybrid", "orbits"])
def test_the_defaults_do_not_depend_on_the_names_of_the_axes(method):
    def in_hertz(hertz, mode):
        calculation = Calculation(theory="paper", **trap(*hertz), mode=mode, method=method, n0=3000, resolution="draft")
        plan = calculation._stages.plan
        energies = [plan.e_cut, plan.e_margin, plan.limit, plan.gamma, plan.finest_gamma, plan.window, 1 / plan.t_obs]
        return calculation.units.energy_hz * np.array(energies)

    assert in_hertz((50, 200, 200), "breathing_x") == pytest.approx(in_hertz((200, 200, 50), "breathing_z"), rel=1e-5)


@pytest.mark.parametrize("gas", [SMALL, pytest.param(LARGE, marks=pytest.mark.full)], ids=["hybrid", "orbits"])
@pytest.mark.parametrize(
    "axis", ["x", pytest.param("y", marks=pytest.mark.full), pytest.param("z", marks=pytest.mark.full)]
)
def test_kohns_theorem(gas, axis):
    results = sobplib.run(mode=f"dipole_{axis}", reduced_temperature=[0, 0.4, 0.8], **gas)
    assert results["frequency_fit_r_hz"] == pytest.approx(gas[f"nu_{axis}_hz"], rel=2e-3)
    assert results["frequency_pole_hz"][-1] < 0.995 * gas[f"nu_{axis}_hz"]  # so the cloud's push had work to do


@pytest.mark.parametrize(
    ("hertz", "mode", "block", "axis"),
    [
        ((100, 100, 30), "dipole_y", (1, 0), "z"),
        ((100, 100, 30), "breathing_x", (0, 0, 0), "z"),
        ((30, 100, 100), "breathing_x", (0, 0), "x"),
        ((30, 100, 100), "scissors_yz", (2, 0), "x"),
        ((100, 30, 100), "dipole_y", (0, 1), "y"),
        ((100, 100, 100), "breathing_y", (0, 0), "y"),
        ((100, 101, 30), "axial_dipole", (0, 0, 1), "z"),
        ((101, 30, 100), "axial_dipole", (0, 1, 0), "z"),
    ],
)
def test_the_axial_code_is_used_where_the_mode_allows(hertz, mode, block, axis):
    parameters = Parameters(**trap(*hertz), mode=mode)
    frame = choose_frame(parameters, trap_units(parameters).trap)
    assert (frame.block, frame.axes[2]) == (block, axis)


@pytest.mark.parametrize("hertz", [(100, 140, 330), (100, 100, 250), (60, 150, 150), (150, 60, 150)])
@pytest.mark.parametrize("name", ["dipole_x", "dipole_y", "scissors_xy", "scissors_yz"])
def test_a_named_mode_has_its_shape_in_the_laboratorys_axes(hertz, name):
    calculation = Calculation(theory="paper", **trap(*hertz), mode=name, method="orbits")
    points = [np.linspace(-5, 5, 41) * width for width in calculation.widths_um]
    (density, change), grids = (
        calculation.densities(*points),
        dict(zip("zyx", np.meshgrid(*points[::-1], indexing="ij"), strict=True)),
    )
    shape = density * np.prod([grids[axis] for axis in name.partition("_")[2]], axis=0)
    assert abs(np.sum(shape * change)) > 0.8 * np.linalg.norm(shape) * np.linalg.norm(change)
    widths = [np.sqrt(np.sum(density * grids[axis] ** 2) / density.sum()) for axis in "xyz"]
    assert widths == pytest.approx(calculation.widths_um, rel=1e-3)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"mode": "scissors"}, "(?s)needs an axis of symmetry.*scissors_xz"),
        ({"mode": "0,0,1"}, "three frequencies. Take a name or a label from this list"),
        ({"mode": "0,0,1", "drive": "z2", **trap(80, 200, 200)}, "this trap's axis is x"),
        ({"mode": "1,2,0,1"}, "the parity is 0 or 1"),
        ({"mode": "dipole_x", "drive": "z2"}, "use drive auto"),
        ({"mode": "dipole_x", "n0": 1e9, **trap(5, 500, 700)}, "GB of memory"),
        ({"mode": "dipole_x", "atoms": 1e9, "condensate_fraction": 0.5, **trap(5, 500, 700)}, "GB of memory"),
        ({"mode": "dipole_x", "n0": 1e6, "method": "hybrid", **trap(42, 95, 130)}, "try method orbits"),
        ({"mode": "dipole_x", "species": "Li7"}, "collapses"),
    ],
)
def test_what_cannot_be_done_is_refused_at_once(changes, message):
    with pytest.raises(InputError, match=message):
        Calculation(**SMALL | changes)


def test_auto_chooses_by_size_and_never_for_the_papers_cutoff():
    def method(**gas):
        return Calculation(mode="scissors_xy", **gas).method

    assert [method(**SMALL | {"resolution": each}) for each in ("draft", "quick", "paper")] == ["hybrid"] * 3
    assert method(**LARGE | {"resolution": "quick"}) == "orbits"
    assert method(**trap(200, 202, 20), n0=1e5) == "orbits"  # which nearly holds, where hybrid would not fit


@pytest.mark.usefixtures("few_orbits")
def test_a_near_neighbour_is_warned_of_and_processes_have_labels(tmp_path):
    calculation = Calculation(
        theory="paper",
        **trap(150, 151, 152),
        n0=30,
        mode="breathing_x",
        method="hybrid",
        e_cut=6,
        e_margin=6,
        temperature_nk=40,
    )
    results = sobplib.run(calculation)
    assert "single-mode theory fails" in str(results.notes)
    processes = calculation.responses()[0].processes(5)
    assert [each.lower[:3] == each.upper[:3] and len(each.lower) == 4 for each in processes] == [True] * 5
    results.save(tmp_path / "results.h5")
    loaded = sobplib.load(tmp_path / "results.h5")
    assert (loaded.parameters, loaded.mode) == (results.parameters, results.mode)
    assert calculation.replace(mode=loaded.mode).mode.energy == calculation.mode.energy
    with pytest.raises(InputError, match="no blocks with an m"):
        calculation.block(0, 0)


def test_a_name_that_two_modes_share_is_warned_of():
    stages = Calculation(theory="paper", **trap(129, 130, 365), mode="breathing_x", method="orbits")._stages
    assert "this is 0,0,0,1 at 187 Hz, and the other is 0,0,0,2 at 239" in str([*about_the_setup(stages)])


@pytest.mark.parametrize(("m", "found"), [(0, "breathing_z"), (2, (2, 0, 1))])
def test_a_row_with_an_m_keeps_a_name_that_fits(m, found):
    table = observations(pd.DataFrame({"m": [m], "temperature_nk": 30, "frequency_hz": 700}))
    (entry,), _ = read_entries(table, Parameters(nu_r_hz=129, nu_z_hz=365, n0=500), {"mode": "breathing_z"}, [])
    assert entry.setup.mode == found


def test_one_kind_of_trap_replaces_the_other():
    crossed = Parameters(nu_r_hz=200).replace(nu_x_hz=50, nu_y_hz=70)
    assert crossed.nu_r_hz is None
    assert crossed.replace(nu_y_hz=80).nu_x_hz == 50
    assert crossed.replace(nu_r_hz=200) == Parameters(nu_r_hz=200)


@pytest.mark.usefixtures("few_orbits")
@pytest.mark.full
def test_a_sweep_and_a_comparison_take_such_a_trap(tmp_path):
    gas = {"theory": "paper", "n0": 300, "method": "hybrid", "e_cut": 6, "e_margin": 6, "nu_z_hz": 330}
    points = pd.DataFrame({"f_x (kHz)": [0.1], "nu_y_hz": 140, "mode": "scissors_xy", "temperature_nk": 40})
    (point,) = sobplib.sweep(points.assign(**gas), out=tmp_path, jobs=1)
    assert "nu_x_hz=100_nu_y_hz=140" in point.name
    summary = pd.read_csv(tmp_path / "summary.csv")
    assert summary[["nu_x_hz", "nu_y_hz", "mode_name"]].to_numpy().tolist() == [[100, 140, "scissors_xy"]]
    assert summary.nu_r_hz.isna().all()
    measured = points.assign(energy_omega_r=1.5, energy_error=0.01)
    (row,) = sobplib.compare(measured, nu_r_hz=129, **gas).to_frame().itertuples()
    assert row.frequency_hz == pytest.approx(1.5 * np.sqrt(100 * 140))
    assert row.frequency_theory_hz == pytest.approx(
        point.results["frequency_fit_r_hz"][0], abs=row.frequency_theory_error_hz
    )
