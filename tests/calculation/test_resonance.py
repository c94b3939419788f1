"""Other ways to excite a mode: a kick, and a scan of the drive's frequency."""

import io

import numpy as np
import pandas as pd
import pytest

import sobplib
from sobplib.cli import main
from sobplib.response.fits import RingDown, Times

pytestmark = [pytest.mark.usefixtures("few_orbits"), pytest.mark.filterwarnings("ignore::sobplib.AccuracyWarning")]
SMALL = {"theory": "paper", "e_cut": 12, "n0": 1500}


def test_a_kick_gives_the_signal_and_the_fit_of_a_very_short_pulse(jila):
    response = jila.response(temperature_nk=150)
    kick, short = (sobplib.fit_ring_down(response, pulse, 20) for pulse in (0, 1e-4))
    assert short.data / 1e-4 == pytest.approx(kick.data, abs=2e-3 * np.abs(kick.data).max())
    assert (short.energy, short.damping) == pytest.approx((kick.energy, kick.damping), abs=2e-5)
    assert sobplib.fit_spectrum(response, 0).energy == pytest.approx(kick.energy, abs=0.03)
    results = sobplib.run(jila, temperature_nk=150, t_drive_ms=0, t_obs_ms=20 * jila.units.time_ms)
    assert results["damping_fit_r"][0] == pytest.approx(kick.damping, rel=1e-4)
    assert "after a kick" in str(results.assumptions)


@pytest.mark.parametrize("pulse", [0, 0.3, 11])
def test_the_signal_of_one_pole_is_exact_from_the_end_of_the_pulse(jila, pulse):
    ring_down = RingDown(jila.response(temperature_nk=0), Times(pulse, 25))
    pole, drive = jila.mode.energy - 0.03 - 0.02j, 1.3
    (signal,) = ring_down.whole_signals(1 / (ring_down.z - pole)[None], np.array([drive]))
    spectrum = np.expm1(1j * (pole - drive) * pulse) / (1j * (pole - drive)) if pulse else 1
    assert signal == pytest.approx(-2j * np.pi * spectrum * np.exp(-1j * pole * ring_down.times), rel=5e-3)


def test_an_undamped_mode_has_the_line_of_its_pulse(capsys):
    gas = SMALL | {"a_bohr": 0, "temperature_nk": 0, "t_drive_ms": 50}
    scan = sobplib.resonance(**gas)
    detuning = (scan.drive_hz - 258) * 0.05
    assert scan.amplitude[0] == pytest.approx(np.abs(np.sinc(detuning)), abs=1e-4)
    assert (scan.centre_hz[0], scan.width_hz[0]) == pytest.approx((258, 0.8859 / 0.05), rel=1e-4)
    options = [word for pair in gas.items() for word in ("-p", *map(str, pair))]
    assert main(["resonance", *options, "--drive-hz", "253,258,263"]) == 0
    out, err = capsys.readouterr()
    assert pd.read_csv(io.StringIO(out)).phase.tolist() == pytest.approx([0.25, 0.5, 0.75], abs=1e-4)
    assert "full width (Hz)" in err


def test_gamma_does_not_change_the_line():
    gas = SMALL | {"temperature_nk": 80, "t_drive_ms": 60, "drive_hz": range(160, 220, 3)}
    usual, wide = (sobplib.resonance(**gas, gamma=x) for x in (0.02, 0.3))
    assert wide.amplitude == pytest.approx(usual.amplitude, abs=0.01)
    assert (*wide.centre_hz, *wide.width_hz) == pytest.approx((*usual.centre_hz, *usual.width_hz), rel=2e-3)


@pytest.mark.full
def test_a_long_pulse_has_the_poles_centre_and_width(monkeypatch):
    monkeypatch.undo()
    gas = {"nu_x_hz": 42, "nu_y_hz": 95, "nu_z_hz": 130, "n0": 1.3e5, "mode": "breathing_x", "temperature_nk": 100}
    scan = sobplib.resonance(**gas, t_drive_ms=1000)
    pole = sobplib.run(**gas, gamma=0.005)
    assert scan.centre_hz == pytest.approx(pole["frequency_pole_hz"], abs=0.1 * scan.width_hz[0])
    assert scan.width_hz == pytest.approx(pole["damping_pole_per_s"] / np.pi, rel=0.1)


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"t_drive_ms": 0}, "a kick has no frequency"),
        ({"drive_hz": [190, 5e3]}, "must lie between"),
        ({"drive_hz": -1}, "drive_hz must be"),
    ],
)
def test_bad_input_is_refused(changes, cause, empty_cache):
    with pytest.raises(sobplib.InputError, match=cause):
        sobplib.resonance(**SMALL | changes)
    assert not empty_cache.exists()
