import numpy as np
import pytest

from sobplib import Calculation
from sobplib.self_energy.fields import mode_fields
from sobplib.self_energy.orbits.sampling import BATCHES, launch, plan_sampling
from sobplib.self_energy.orbits.shells import shell_averages


def fields_of(**parameters):
    return mode_fields(Calculation(theory="paper", method="orbits", **parameters)._stages.drive)


def test_the_reference_shells(reference):
    for row in reference("kinetic_shells"):
        shells = shell_averages(fields_of(mode=row["mode"]), np.array([float(row["shell_energy"])]))
        computed = [shells.states, shells.thermal, shells.vacuum, shells.products[:, 0, 0]]
        for name, (value,) in zip(["states", "h2", "h2_minus_2mu2", "h_squared"], computed, strict=True):
            assert abs(value - float(row[name])) <= 1e-3 + 1e-3 * abs(float(row[name])), (row, name)


@pytest.mark.parametrize("trap", [{}, {"nu_z_hz": 30, "n0": 1e5}, {"species": "Li7", "n0": 800}])
@pytest.mark.parametrize("mode", ["radial_breathing", "scissors"])
def test_the_mode_moves_atoms_without_making_any(trap, mode):
    fields = fields_of(mode=mode, **trap)
    weights = fields.mesh.volumes
    assert np.sum(weights * fields.mu) == pytest.approx(fields.g, rel=1e-5)
    assert abs(np.sum(weights * fields.mu_2)) < 1e-4 * np.sum(weights * np.abs(fields.mu_2))


def test_the_starts_fill_each_shell():
    fields = fields_of()
    sampling = plan_sampling(fields, 3.0, 6000, 0.036, 0, 5e8)
    for octave in range(len(sampling.counts)):
        energies = sampling.top / 2**octave * np.linspace(0.5, 1, 17)
        expected = np.trapezoid(shell_averages(fields, energies).states, energies)
        sampled = np.mean([launch(fields, sampling, octave, batch)[1].sum() for batch in range(BATCHES)])
        assert sampled == pytest.approx(expected, rel=0.03)
