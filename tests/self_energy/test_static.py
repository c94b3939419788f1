import pytest

from sobplib import Calculation


@pytest.mark.parametrize(
    "settings",
    [
        {"mode": "0,0,1"},
        {"mode": "1,1,1", "semiclassical": True},
        {"mode": "0,0,1", "method": "hybrid", "resolution": "draft"},
    ],
    ids=["sharp", "with a tail", "smooth"],
)
def test_shifts_without_the_cloud_match_integrals_over_it(settings):
    calculation = Calculation(theory="paper", e_cut=12, **settings)
    response, condensate, mode = calculation.response(temperature_nk=200), calculation.condensate, calculation.mode
    cloud, shifts, grid, drive = response.cloud, response.shifts, condensate.grid, calculation._stages.drive
    u, v = grid.field(mode.basis, mode.u), grid.field(mode.basis, mode.v)
    mean_fields = grid.integrate(cloud.density * (u**2 + v**2) + cloud.anomalous_average * u * v)
    assert shifts.de_4 == pytest.approx(2 * condensate.g / cloud.n0 * mean_fields, rel=1e-8)
    assert shifts.de_lambda == pytest.approx(-cloud.lambda_2 * (mode.u @ mode.u + mode.v @ mode.v), rel=1e-8)
    pushed = drive.apply(mode.basis, condensate.basis, cloud.shape_change) @ mode.s
    assert response.dp_static == pytest.approx(pushed / drive.amplitude, rel=1e-7)
