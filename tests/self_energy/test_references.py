"""The library against independent calculations; tests/reference/README.md gives the sources."""

import numpy as np
import pytest

import sobplib
from sobplib import Calculation

MODES = ["2 0 1", "0 0 1", "0 1 1", "1 0 1"]


def responses(rows, mode):
    rows = [row for row in rows if row["mode"] == mode]
    assert len(rows) == 9
    calculation = Calculation(theory="paper", e_cut=20)
    for row in rows:
        calculation = calculation.replace(
            **{name: row[name] for name in ("mode", "e_cut", "e_margin", "semiclassical")}
        )
        yield row, calculation, calculation.response(temperature_nk=row["temperature_nk"])


@pytest.mark.parametrize("mode", MODES)
def test_small_cutoff_terms(reference, mode):
    for row, calculation, response in responses(reference("small_cutoff_terms"), mode):
        condensate, sigma = calculation.condensate, response.self_energy(response.mode.energy).real
        s = condensate.grid.field(response.mode.basis, response.mode.s)
        computed = {name: value for name, value in vars(response.shifts).items() if name.startswith("de_")} | {
            "epsilon": response.mode.energy,
            "c_p_abs": abs(condensate.g * condensate.grid.integrate(condensate.phi**3 * s)) * (mode == "0 0 1"),
            "lambda_2": response.cloud.lambda_2,
            "de_dynamic": sigma - response.shifts.de_static,
            "de_total": sigma,
            "dp_static_over_p": response.dp_static,
        }
        assert set(computed) | {"atoms"} == set(list(row)[5:])
        assert response.cloud.atoms == pytest.approx(float(row["atoms"]), rel=1e-4)
        for name, value in computed.items():
            assert abs(value - float(row[name])) <= 2e-4 + 2e-4 * abs(float(row[name])), (name, row)


@pytest.mark.parametrize("mode", MODES)
def test_small_cutoff_spectra(reference, mode):
    for row, _, response in responses(reference("small_cutoff_spectra"), mode):
        spectrum = response.spectrum(float(row["omega"]))
        for name in [column.removesuffix("_real") for column in row if column.endswith("_real")]:
            expected = complex(float(row[f"{name}_real"]), float(row[f"{name}_imag"]))
            tolerance = 2e-4 if name == "sigma" else 0.01 * abs(expected)
            assert abs(getattr(spectrum, name.removesuffix("_over_p")) - expected) <= tolerance, (name, row)


def test_ultracold(jila):
    """UltraCold works on a Cartesian grid, with kappa^2 = 8 and g = 462.2."""
    calculation = jila.replace(nu_z_hz=129 * np.sqrt(8), n0=6000 * 462.2 / jila.units.g)
    assert calculation.condensate.lambda_0 == pytest.approx(9.884425, abs=2e-5)
    assert calculation.block(2, 0).energies[0] == pytest.approx(1.44386, abs=2e-5)
    assert calculation.block(0, 0).energies[0] == pytest.approx(1.84925, abs=2e-5)


def test_scales_of_the_jila_trap(jila):
    assert jila.units.g == pytest.approx(462.231, abs=1e-3)
    assert jila.units.energy_nk == pytest.approx(6.19102, abs=1e-5)
    assert jila.condensate.lambda_0 == pytest.approx(9.886204, abs=2e-6)


@pytest.mark.full
def test_table_one(reference):
    rows = reference("table1")
    results = sobplib.run(theory="paper", e_cut=140, e_margin=0, semiclassical=True)
    entries = [(name, i, float(row[name])) for i, row in enumerate(rows) for name in list(row)[1:]]
    assert len(entries) == 80
    for name, i, expected in entries:
        assert abs(results[name][i] - expected) <= 0.01 + 1e-3 * abs(expected), (name, i)


@pytest.mark.full
def test_modes_below_140():
    calculation = Calculation(theory="paper", e_cut=140, e_margin=0)
    count = sum(len(calculation.block(m, p).energies) for m in range(calculation.highest_m + 1) for p in (0, 1))
    assert count == pytest.approx(99_754, abs=10)


@pytest.mark.full
@pytest.mark.parametrize("mode", MODES)
def test_paper_cutoff_results(reference, mode):
    rows = [row for row in reference("paper_cutoff_results") if row["mode"] == mode]
    calculation = Calculation(theory="paper", mode=mode, resolution="paper")
    results = sobplib.run(calculation, reduced_temperature=[r["reduced_temperature"] for r in rows])
    for row in rows:  # Table I needs t to 5e-5
        cloud = calculation.cloud(temperature_nk=row["temperature_nk"])
        assert cloud.reduced_temperature == pytest.approx(float(row["reduced_temperature"]), abs=5e-5)
    for name in list(rows[0])[3:]:
        tolerance = 0.02 if name.startswith("phase") else 0.003
        assert results[name] == pytest.approx([float(row[name]) for row in rows], abs=tolerance), name
