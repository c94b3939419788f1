"""A box and a uniform gas, through every way in."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import sobplib
from sobplib import InputError
from sobplib.cli import main
from sobplib.uniform.shaking import displacement

pytestmark = pytest.mark.filterwarnings("ignore::sobplib.AccuracyWarning")
ROOT = Path(__file__).parents[2]
BOX = {"species": "K39", "a_bohr": 480, "box_radius_um": 9.2, "box_length_um": 50, "resolution": "draft"}
WAVE = {"species": "K39", "a_bohr": 480, "density_per_um3": 7.9, "wavelength_um": 100, "resolution": "draft"}
GIVEN = {
    "uniform": ["density_per_um3", "wavelength_um"],
    "normal_gas": ["density_per_um3", "wavelength_um"],
    "box": ["n0", "box_radius_um", "box_length_um"],
}
ROWS = [(name, row) for name in GIVEN for _, row in pd.read_csv(ROOT / f"tests/reference/{name}.csv").iterrows()]
ASKED = {"paper": {"theory": "paper"}, "collisionless": {"collisions": False}, "sound": {}}


def first(**gas):
    return sobplib.run(**gas).to_frame().iloc[0]


@pytest.mark.parametrize(("name", "row"), ROWS, ids=[f"{name}-{row.name}" for name, row in ROWS])
def test_every_row_of_the_references(name, row):
    gas = row[["species", "a_bohr", "temperature_nk", *GIVEN[name]]].to_dict()
    found = first(**gas, mode="first_sound")
    hertz, rate = (0.01, 0.04) if name == "box" else (0.005, 0.03)
    assert found.frequency_hz == pytest.approx(row.first_sound_hz, rel=hertz, nan_ok=True)
    assert found.damping_per_s == pytest.approx(row.first_sound_per_s, rel=rate, nan_ok=True)
    assert found.fast_speed_mm_per_s == pytest.approx(row.fast_mm_per_s, rel=1e-3)
    medium = sobplib.UniformGas(**gas, collisions=False).kinetics().medium
    if name == "normal_gas":
        assert 1 / (1 + 1 / medium.ground) == pytest.approx(row.fugacity, rel=1e-3)
        return
    assert found.slow_speed_mm_per_s == pytest.approx(row.slow_mm_per_s, rel=1e-3)
    assert found.frequency_bogoliubov_hz == pytest.approx(row.bogoliubov_hz, rel=1e-3)
    assert medium.condensate == pytest.approx(row.condensate_density_per_um3, rel=1e-3)
    assert medium.mean_field / medium.kt == pytest.approx(row.lambda_nk / row.temperature_nk, rel=1e-3)
    if name == "box":
        assert (found.atoms, found.chemical_potential_nk) == pytest.approx((row.atoms, row.lambda_0_nk), rel=1e-3)
    for column, changes in ASKED.items():
        if np.isfinite(row[f"{column}_hz"]):
            found = first(**gas, **changes)
            assert found.frequency_hz == pytest.approx(row[f"{column}_hz"], rel=1e-3)
            assert found.damping_per_s == pytest.approx(row[f"{column}_per_s"], rel=0.02)


def test_cambridges_five_rows_have_the_reference_poles():
    table = pd.read_csv(ROOT / "book/measurements/hilker2022_first_sound.csv", comment="#")
    table = table[table["L/l_mfp"] >= 3]
    length, a = table["box L (um)"], table["a (aB)"]
    points = {"wavelength_um": 2 * length, "a_bohr": a, "temperature_nk": table["temperature (nK)"], "frequency_hz": 60}
    points["density_per_um3"] = table["L/l_mfp"] / (8 * np.pi * (a * 5.29177e-5) ** 2 * length)
    frame = sobplib.compare(pd.DataFrame(points), species="K39", mode="first_sound").to_frame()
    width = frame.damping_theory_per_s / (2 * np.pi)
    speed = np.hypot(frame.frequency_theory_hz, width) * frame.wavelength_um / 1e3
    assert speed.tolist() == pytest.approx([7.61, 6.66, 7.52, 7.21, 7.84], rel=0.005)
    assert width.tolist() == pytest.approx([25.5, 16.9, 17.4, 18.6, 13.8], rel=0.03)


@pytest.mark.parametrize(
    "pair",
    [
        "atoms temperature_nk",
        "atoms reduced_temperature",
        "atoms condensate_fraction",
        "n0 atoms",
        "n0 reduced_temperature",
        "chemical_potential_nk condensate_fraction",
    ],
)
def test_any_two_values_give_the_same_box(pair):
    gas = BOX | {"theory": "paper"}
    known = first(**gas, n0=5e4, temperature_nk=80)
    found = first(**gas, **known[pair.split()])
    assert found.filter(regex="^(?!.*error)").tolist() == pytest.approx(known.filter(regex="^(?!.*error)").tolist())
    assert found.frequency_error_hz > known.frequency_error_hz  # since the count of the cloud is uncertain


@pytest.mark.parametrize("theory", ["full", "paper"])
def test_a_very_long_wave_has_the_speed_of_a_long_one(theory):
    long, longer = (first(**WAVE | {"wavelength_um": x}, theory=theory, temperature_nk=80) for x in (5e3, 1e7))
    assert longer.speed_mm_per_s == pytest.approx(long.speed_mm_per_s, rel=1e-3)


def test_each_missing_number_has_its_reason():
    sound, fast = (sobplib.run(**WAVE, reduced_temperature=[0, 1.03, 1.3], mode=x) for x in (None, "first_sound"))
    assert np.isfinite([sound["frequency_hz"], fast["frequency_hz"]]).tolist() == [[1, 0, 0], [0, 0, 1]]
    assert "1.03: there is no sound, because the gas is just above" in sound.notes[0]
    assert "1.3: there is no sound, because the gas is above its transition" in sound.notes[1]
    assert "0: there is no first_sound, because this gas has no such pole" in fast.notes[0]
    short = sobplib.run(**WAVE | {"wavelength_um": 3, "a_bohr": 1500}, reduced_temperature=0.95)
    assert "no phonon" in short.notes[0] and np.isnan(short["damping_per_s"][0])
    assert "heals over more than" in sobplib.run(**BOX, atoms=5000, reduced_temperature=0.9).notes[0]


def test_the_error_bars_cover_another_sample_and_hold_what_collisions_leave_in_doubt():
    rows = pd.DataFrame(first(**WAVE, temperature_nk=80, mode="first_sound", seed=seed) for seed in range(6))
    assert 0.2 < rows.damping_per_s.std() / rows.damping_error_per_s.mean() < 0.8
    gas = sobplib.UniformGas(**WAVE | {"wavelength_um": 20, "a_bohr": 1500}, temperature_nk=80)
    wave = gas.kinetics()
    added = sum(sobplib.uniform_self_energy(wave.medium, wave.q)) - wave.first_order()
    row = sobplib.run(gas).to_frame().iloc[0]
    assert (
        row.collision_ratio > 1
        and row.frequency_error_hz > abs(added.real) * gas.units.energy_hz > 1e-4 * row.frequency_hz
    )


def test_a_shaken_box_has_the_poles_line_and_moves_freely_when_fast():
    gas = sobplib.UniformGas(**BOX, n0=5e4, temperature_nk=110)
    pole = sobplib.run(gas)
    scan = sobplib.resonance(gas, drive_hz=[0.5, 18, 4000])
    assert scan.centre_hz == pytest.approx(pole["frequency_hz"], rel=2e-3)
    assert scan.width_hz == pytest.approx(pole["damping_per_s"] / np.pi, rel=0.03)
    assert scan.phase[0, :2] == pytest.approx([0, 0.53], abs=0.05)
    sounds = gas.sounds(gas.equation.state(*gas.conditions()))
    assert displacement(sounds, sounds.own, 1e4j) == pytest.approx(1e-8, rel=2e-3)
    cold = sobplib.resonance(gas, temperature_nk=0, t_drive_ms=2000, drive_hz=0.5)
    assert cold.width_hz == pytest.approx(0.886 / 2, rel=0.01)
    isothermal = -sounds.medium.density / gas.kinetics().response(0.5j / gas.units.energy_hz).real
    assert scan.amplitude[0, 0] == pytest.approx(50**2 / (12 * isothermal) * gas.units.time_ms**2, rel=0.1)  # its sag


def test_a_steady_scan_takes_no_harmonic_for_first_sound_and_leaves_a_gap_where_there_is_none():
    gas = BOX | {"atoms": 9e4, "mode": "first_sound", "reduced_temperature": [0.1, 0.3, 0.5]}
    scan = sobplib.resonance(**gas, drive_hz=50)
    assert np.isnan(scan.amplitude[:, 0]).tolist() == [True, False, False]
    assert not (abs(scan.centre_hz - sobplib.run(**gas)["frequency_hz"]) > 6).any()
    cold = sobplib.resonance(**WAVE, temperature_nk=0, drive_hz=[1e-2, 13])
    assert cold.phase[0] == pytest.approx(0, abs=1e-6)
    assert cold.amplitude[0, 1] / cold.amplitude[0, 0] == pytest.approx(1 / (1 - (13 / cold.centre_hz[0]) ** 2))


def test_a_table_sets_the_box_and_a_calibration_finds_the_thermometer():
    gas = {"theory": "paper", "species": "K39", "a_bohr": 200, "box_radius_um": 15, "n0": 3e5, "resolution": "draft"}
    rows = [first(**gas, box_length_um=length, temperature_nk=t) for length, t in [(70, 40), (70, 80), (50, 60)]]
    table = pd.DataFrame(rows)[["frequency_hz", "damping_per_s"]].assign(frequency_error=0.02, damping_error=0.1)
    table = table.assign(**{"box length (mm)": [0.07, 0.07, 0.05], "T (nK)": np.array([40, 80, 60]) / 1.2})
    comparison = sobplib.compare(table, **gas, calibrate="temperature")
    factor, error = comparison.calibration["temperature"]
    assert factor == pytest.approx(1.2, abs=0.005) and 0.005 < error < 0.1
    assert "box of radius 15 um and length 50 um" in str(comparison)
    assert len(comparison.plot(against="reduced_temperature").axes) == 4
    with pytest.raises(InputError, match="calibrate cannot take trap"):
        sobplib.compare(table, **gas, calibrate="trap")


def test_shots_of_a_box_are_fitted_near_its_sound():
    times = np.arange(0, 800, 40.0)
    signal = np.exp(-times / 250) * np.sin(2 * np.pi * 19.1 * times / 1e3)
    frame = sobplib.compare(pd.DataFrame({"t (ms)": times, "x": signal}), **BOX, n0=5e4, temperature_nk=60).to_frame()
    assert frame.frequency_hz[0] == pytest.approx(19.1) and abs(frame.frequency_residual[0]) < 1


def test_the_commands_and_the_files_take_a_box(tmp_path, capsys):
    options = [word for pair in (BOX | {"n0": 5e4, "temperature_nk": 100}).items() for word in ("-p", *map(str, pair))]
    assert main(["run", *options, "--save", str(tmp_path / "box.h5")]) == 0
    stored, again = sobplib.load(tmp_path / "box.h5"), sobplib.run(**BOX, n0=5e4, temperature_nk=100)
    assert stored.parameters == again.parameters and str(stored) == str(again)
    pd.testing.assert_frame_equal(sobplib.run(stored.parameters).to_frame(), stored.to_frame())
    assert main(["modes", *options]) == 0
    assert "sound second_sound  18.1" in capsys.readouterr().out


@pytest.mark.full
def test_a_sweep_takes_boxes_and_waves(tmp_path):
    (tmp_path / "points.csv").write_text("box radius (um),density (1/cm^3),wavelength (um)\n12,,\n,7.9e12,100\n")
    command = f"sweep box --table {tmp_path}/points.csv -p temperature_nk 80 --out {tmp_path}/scan"
    assert main(command.split()) == 0
    summary = pd.read_csv(tmp_path / "scan/summary.csv")
    assert summary.frequency_hz[1] == pytest.approx(22.448, rel=1e-3) and summary.notes.isna().all()
    assert summary.frequency_hz[0] == pytest.approx(
        first(**BOX | {"box_radius_um": 12}, n0=5e4, temperature_nk=80).frequency_hz, rel=1e-3
    )


@pytest.mark.parametrize(
    ("gas", "cause"),
    [
        *((WAVE | {x: 3}, f"{x} has no meaning for a uniform gas") for x in ("nu_z_hz", "e_cut", "t_obs_ms")),
        (WAVE | {"n0": 3}, "give n0 or density_per_um3, not both"),
        (WAVE | {"e_margin": 0}, "e_margin has no meaning"),
        (BOX | {"n0": 1e4, "method": "orbits"}, "method has no meaning for a box"),
        (BOX | {"n0": 1e4, "wavelength_um": 30}, "wavelength_um has no meaning for a box"),
        (BOX, "give the size of the gas"),
        ({"box_length_um": 30, "n0": 1e4}, "give box_radius_um and box_length_um"),
        ({"density_per_um3": 3}, "and wavelength_um for a wave"),
        (WAVE | {"mode": "quadrupole"}, "mode must be one of sound"),
        ({"mode": "first_sound"}, "needs a box or a uniform gas"),
        (WAVE | {"a_bohr": 0}, "a_bohr must be above 0"),
        (WAVE | {"density_per_um3": 5e12}, "far from dilute.*check the units"),
        (BOX | {"n0": 100}, "so the gas is not uniform"),
        (BOX | {"n0": 5e4, "condensate_fraction": 0.999}, "no temperature gives this gas"),
    ],
)
def test_what_has_no_meaning_is_refused_by_name(gas, cause):
    with pytest.raises(InputError, match=cause):
        sobplib.run(**gas)
