import numpy as np
import pytest

import sobplib
from sobplib import Calculation


@pytest.mark.parametrize("trap", [{"e_cut": 40}, {"nu_z_hz": 180, "n0": 2000, "e_cut": 30}])
@pytest.mark.usefixtures("few_orbits")
def test_kohn_theorem(trap):
    results = sobplib.run(theory="paper", mode="0,1,1", reduced_temperature=[0, 0.5, 0.8], **trap)
    assert results["energy_fit_r"] == pytest.approx(results.settings["kappa"], rel=1e-3)
    assert results["damping_fit_r"] == pytest.approx(0, abs=1e-3)
    assert results["damping_fit_g"][-1] > 0.01


@pytest.mark.parametrize("t", [0.2, 0.8])
def test_radial_dipole_is_a_rigid_shift(t):
    calculation = Calculation(theory="paper", mode="1,0,1", e_cut=40)
    response, condensate = calculation.response(reduced_temperature=t), calculation.condensate
    grid, spectrum = condensate.grid, response.spectrum(1.0, response.finest_gamma)
    slope, cloud_slope = (
        np.gradient(density, grid.r, axis=1) for density in (6000 * condensate.phi**2, response.cloud.density)
    )
    rigid = grid.integrate(slope * cloud_slope) / grid.integrate(slope**2)
    assert (spectrum.r_cloud / spectrum.r_condensate).real == pytest.approx(rigid, rel=0.1)
    assert np.sign(rigid) == (1 if t < 0.5 else -1)


def test_negative_m_mirrors_positive_m(jila):
    left, right = (jila.replace(mode=(m, 0, 1)).response(temperature_nk=200) for m in (-2, 2))
    assert left.spectrum().r == pytest.approx(right.spectrum().r)
    for one, other in zip(left.processes(), right.processes(), strict=True):
        assert one.lower == (-other.lower[0], *other.lower[1:])


@pytest.mark.parametrize("mode", [(2, 0, 1), (0, 0, 1), (1, 1, 1), (0, 1, 1)])
def test_processes_obey_the_selection_rules(jila, mode):
    calculation = jila.replace(mode=mode)
    processes = calculation.response(temperature_nk=200).processes(40)
    assert len(processes) == 40
    for process in processes:
        sign = 1 if process.kind == "Beliaev" else -1
        lower, upper = (calculation.block(m, p).energies[n - 1] for m, p, n in (process.lower, process.upper))
        assert process.upper[0] + sign * process.lower[0] == mode[0]
        assert process.upper[1] ^ process.lower[1] == mode[1]
        assert process.frequency == pytest.approx(upper + sign * lower)


def test_a_lone_process_has_the_height_of_its_amplitude(jila):
    response = jila.replace(gamma=0.002).response(temperature_nk=0)
    decay = response.processes(1)[0]
    assert (decay.kind, decay.lower, decay.upper) == ("Beliaev", (1, 0, 1), (1, 0, 1))
    assert -0.002 * response.self_energy(decay.frequency).imag == pytest.approx(decay.amplitude, rel=0.01)


def test_a_wide_spot_is_the_harmonic_drive(jila):
    spot = jila.replace(mode="0,0,1", drive="spot", probe_width_um=2000)
    harmonic = jila.replace(mode="0,0,1", drive="r2+z2")
    assert spot.response(temperature_nk=200).spectrum().r == pytest.approx(
        harmonic.response(temperature_nk=200).spectrum().r, rel=1e-3
    )


def test_a_wide_probe_leaves_the_drive_as_it_is(jila):
    plain = jila.replace(mode="0,0,1")
    wide = plain.replace(probe_width_um=2000)
    assert wide.response(temperature_nk=200).spectrum().r == pytest.approx(
        plain.response(temperature_nk=200).spectrum().r, rel=1e-3
    )


def test_frequencies_outside_the_window_are_refused(jila):
    response = jila.response(temperature_nk=100)
    with pytest.raises(ValueError, match="omega must lie within"):
        response.spectrum(9.0)
    with pytest.raises(ValueError, match="gamma must be at least"):
        response.spectrum(gamma=1e-4)
